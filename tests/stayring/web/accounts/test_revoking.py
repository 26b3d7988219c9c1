"""Access ends when it is revoked or shortened, by whichever way it was given."""

from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from knox.models import AuthToken

from accounts.models import AuditEvent, Identity, Invitation, Membership
from accounts.roles import COMMAND_LINE
from accounts.services import add_member, create_user
from imports.uploads import tasks
from imports.uploads.models import Upload
from inspections.models import Measurement
from integrations.calendar_links import create_link, fetch_calendar
from plants.models import Grant, Plant
from plants.services import invitations
from plants.services.plants import create_plant, grant_access
from plants.services.revoking import revoke_person
from stayring.cli import accounts as commands
from tabular.faults import InputError
from tests.cast import PASSWORD, person
from tests.stayring.web.imports.test_tables import TABLE, Browser
from tests.stayring.world import V1, client_for, faults_of

WHY = {"reason": "Left"}


def day(days):
    return timezone.localdate() + timedelta(days=days)


def invite(cast, days, email="hired@example.com", **offer):
    offer = {"actor": cast.administrator, "role": "inspector", "plants": [cast.plant], **offer}
    return invitations.invite(
        organisation=cast.owner, email=email, access_until=day(days), **offer
    )[1]


def accept(user, secret):
    return client_for(user).post(f"{V1}invitations/accept/", {"secret": secret}).status_code


def last_days(user):
    return sorted(Grant.objects.held_by(user).values_list("expires", flat=True))


@pytest.fixture
def hired(cast):
    user = person(cast.owner, "hired")
    accept(user, invite(cast, 30))
    return user


@pytest.fixture(params=["page", "API", "command"])
def revoke(request, cast, monkeypatch):
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    client = client_for(cast.administrator)
    return {
        "page": lambda user: client.post(
            reverse("grant-revoke", args=[user.grants.first().pk]), WHY, format="multipart"
        ),
        "API": lambda user: client.post(
            f"{V1}users/{user.pk}/revoke/", WHY | {"organisation": cast.owner.pk}
        ),
        "command": lambda user: commands.revoke(user.username, organisation="Owner", **WHY),
    }[request.param]


def test_revoking_a_person_ends_all_of_it(cast, hired, revoke):
    other = create_plant(actor=COMMAND_LINE, organisation=cast.owner, name="Other")
    accept(hired, invite(cast, 60, "firm@example.com", plants=[cast.plant, other]))
    for role in ("administrator", "planner"):
        add_member(actor=COMMAND_LINE, organisation=cast.owner, user=hired, role=role)
    for email in ("HIRED@example.com", "firm@example.com"):
        invite(cast, 90, email)
    invite(cast, 90, "friend@example.com", actor=hired)
    unknown_address, browser = invite(cast, 90, "home@example.com"), Client()
    browser.force_login(hired)
    AuthToken.objects.create(hired)
    Identity.objects.create(user=hired, issuer="https://id.example.com", subject="h")
    calendar = create_link(actor=hired, name="Mine")[1]

    revoke(hired)

    assert [each.email for each in Invitation.objects.waiting()] == ["home@example.com"]
    assert accept(hired, unknown_address) == 400
    assert not Plant.objects.visible_to(hired).exists()
    assert browser.get("/account/").status_code == 302
    assert (AuthToken.objects.count(), Identity.objects.count()) == (0, 0)
    assert fetch_calendar(calendar) is None
    assert AuditEvent.objects.get(action="user.revoked").reason == "Left"
    assert accept(hired, invite(cast, 5)) == 200
    assert last_days(hired) == [day(5)]


def test_another_owners_access_goes_on(cast, hired, revoke):
    theirs = create_plant(actor=COMMAND_LINE, organisation=cast.rival, name="Theirs")
    grant_access(actor=cast.outsider, plant=theirs, user=hired, role="inspector", expires=day(9))
    links = [create_link(actor=hired, name="L", plant=at)[1] for at in (cast.plant, theirs, None)]
    AuthToken.objects.create(hired)
    revoke(hired)
    assert list(Plant.objects.visible_to(hired)) == [theirs]
    assert [fetch_calendar(each) is not None for each in links] == [False, True, True]
    assert AuthToken.objects.count() == 1


def test_an_import_that_was_confirmed_and_still_waits_stores_nothing(cast):
    Browser(cast.engineer).send(TABLE)
    Upload.objects.update(state="importing")
    revoke_person(actor=cast.administrator, organisation=cast.owner, user=cast.engineer, **WHY)
    tasks.sweep()
    assert (Upload.objects.get().state, Measurement.objects.count()) == ("checked", 0)


def test_one_role_ends_with_its_extension_and_its_waiting_invitation(cast, hired):
    first = hired.grants.get()
    accept(hired, invite(cast, 60))
    assert last_days(hired) == [day(60)]
    accept(hired, invite(cast, 7, role="planner"))
    waiting = invite(cast, 90)
    client_for(cast.administrator).post(f"{V1}grants/{first.pk}/void/", WHY)
    assert accept(hired, waiting) == 400
    assert last_days(hired) == [day(7)]


def test_an_administrator_revokes_themselves_unless_they_are_the_last(cast):
    me = cast.administrator
    add_member(actor=me, organisation=cast.owner, user=me, role="engineer")
    request = f"{V1}users/{me.pk}/revoke/", WHY | {"organisation": cast.owner.pk}
    assert "last administrator" in faults_of(client_for(me).post(*request))[0]["problem"]
    assert Membership.objects.held_by(me).count() == 2
    person(cast.owner, "successor", "administrator")
    assert client_for(me).post(*request).status_code == 200
    assert not Membership.objects.held_by(me).exists()


def test_the_page_names_the_accounts_whose_password_the_person_chose(cast):
    create_user(
        actor=cast.administrator, organisation=cast.owner, username="robot", password=PASSWORD
    )
    page = reverse("membership-revoke", args=[cast.administrator.memberships.get().pk])
    assert "can still sign in to them: robot" in client_for(cast.administrator).get(page).text


def test_a_shorter_invitation_shortens_before_it_is_accepted(cast, hired):
    invite(cast, 10, "Hired@example.com")
    assert last_days(hired) == [day(10)]
    invite(cast, 20)
    assert last_days(hired) == [day(10)]


def test_one_to_an_address_that_is_new_or_shared_shortens_whoever_accepts(cast, hired):
    accept(hired, invite(cast, 20, "new@example.com"))
    assert last_days(hired) == [day(20)]
    accept(cast.outsider, invite(cast, 20, "new@example.com"))
    accept(cast.outsider, invite(cast, 5, "new@example.com"))
    assert (last_days(hired), last_days(cast.outsider)) == ([day(20)], [day(5)])


def test_an_older_and_longer_invitation_does_not_undo_a_shorter_one(cast, hired):
    other = create_plant(actor=COMMAND_LINE, organisation=cast.owner, name="Other")
    longer = invite(cast, 90, plants=[cast.plant, other])
    invite(cast, 10)
    accept(hired, longer)
    assert last_days(hired) == [day(10), day(90)]


def test_nor_does_it_undo_a_shorter_grant(cast, hired):
    longer = invite(cast, 90)
    terms = {"plant": cast.plant, "user": hired, "role": "inspector", "expires": day(10)}
    grant_access(actor=cast.administrator, **terms)
    assert (accept(hired, longer), last_days(hired)) == (400, [day(10)])


def test_what_an_older_version_left_is_shown_and_lets_nobody_back_in(cast, hired):
    waiting, client = invite(cast, 90), client_for(cast.administrator)
    first = hired.grants.get()
    extensions = Grant.objects.bulk_create(
        Grant(plant=cast.plant, user=hired, role="inspector", expires=day(n)) for n in (60, 70)
    )
    assert "Check this" not in client.get("/people/").text
    Grant.objects.filter(pk=first.pk).update(voided_at=timezone.now())
    page = client.get("/people/").text
    assert (page.count("Check this"), page.count("Ended by a revocation")) == (2, 1)
    with pytest.raises(InputError, match="revoked"):
        invitations.sign_up(secret=waiting, password=PASSWORD, username="again")
    client.post(f"{V1}grants/{extensions[0].pk}/void/", WHY)
    assert last_days(hired) == []
