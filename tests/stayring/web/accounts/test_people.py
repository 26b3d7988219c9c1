import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core import serializers
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from knox.models import AuthToken

from accounts import services
from accounts.models import AuditEvent, Invitation, User
from accounts.passwords import set_password
from integrations.mail.sending import send_waiting
from plants.models import Grant, Plant
from plants.services import invitations
from plants.services.plants import create_plant
from stayring.cli import accounts as commands
from tabular.faults import InputError
from tests.cast import PASSWORD, person
from tests.stayring.world import V1, client_for, faults_of

PHRASE = "another made-up phrase"
NEW = {"password": PHRASE, "again": PHRASE}


@pytest.fixture
def _mail(settings):
    settings.MAIL_IS_SET_UP, settings.STAYRING_URL = True, "https://stayring.example.com"


def sign_in(password=PASSWORD, username="planner", query="", **meta):
    return Client().post(f"/sign-in/{query}", {"username": username, "password": password}, **meta)


def get_token(password):
    return client_for(None).post(f"{V1}tokens/", {"username": "planner", "password": password})


def invite(cast, **offer):
    offer = {"email": "new@example.com", "role": "inspector", **offer}
    return invitations.invite(actor=cast.administrator, organisation=cast.owner, **offer)


def test_an_empty_store_says_how_to_begin(db, client):
    assert "stayring create-admin" in client.get("/sign-in/").text


@pytest.mark.parametrize("wanted", ["//example.com/", "https://example.com/", "sign-out"])
def test_signing_in_leads_only_to_our_own_pages(cast, wanted):
    assert sign_in(query=f"?next={wanted}")["Location"] == reverse("fleet")
    assert sign_in(query="?next=/account/")["Location"] == "/account/"


def test_page_and_api_share_one_lock_out_which_an_administrator_ends(cast):
    assert [sign_in("slip-of-mine").status_code for _ in range(3)] == [400] * 3
    assert [get_token("slip-of-mine").status_code for _ in range(2)] == [401, 429]
    assert "locked here for 15 minutes" in sign_in().text
    assert get_token(PASSWORD).status_code == 429
    assert "slip-of-mine" not in serializers.serialize("json", AccessAttempt.objects.all())
    assert sign_in(username="engineer").status_code == 302
    assert sign_in(REMOTE_ADDR="192.0.2.1").status_code == 302
    administrator = client_for(cast.administrator)
    assert "planner is locked out" in administrator.get("/people/").text
    assert "locked out" not in client_for(cast.outsider).get("/people/").text
    administrator.post(reverse("unlock", args=[cast.planner.pk]))
    assert sign_in().status_code == 302


def test_a_lock_out_ends_by_itself(cast):
    assert [sign_in("wrong").status_code for _ in range(5)] == [400] * 4 + [429]
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in().status_code == 302


@pytest.mark.usefixtures("_mail")
def test_a_reset_link_works_once_and_ends_sessions_and_tokens(cast, client, mailoutbox):
    elsewhere = client_for(cast.planner)
    get_token(PASSWORD)
    for email in ("PLANNER@example.com", "planner@example.com", "nobody@example.com"):
        assert client.post("/password/", {"email": email}).status_code == 302
        send_waiting()
    (mail,) = mailoutbox
    path = re.search(r"https://stayring.example.com(\S+)", mail.body)[1]
    assert client.post(path, {"password": "short", "again": "short"}).status_code == 400
    assert client.post(path, NEW).status_code == 302
    assert client.get(path).status_code == 404
    assert elsewhere.get("/account/").status_code == 302
    assert not AuthToken.objects.exists()
    assert sign_in(PHRASE).status_code == 302


def test_without_mail_the_operator_sets_the_password(cast, client, monkeypatch):
    assert "stayring set-password" in client.get("/password/").text
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    monkeypatch.setenv(commands.PASSWORD_VARIABLE, PHRASE)
    commands.set_password("planner")
    assert sign_in(PHRASE).status_code == 302


@pytest.mark.parametrize("name", ["account-edit", "account-password", "token-new"])
def test_changes_to_an_account_need_its_password(cast, name):
    body = {"current": "slip-of-mine", "days": 1, "email": "other@example.com", **NEW}
    response = client_for(cast.planner).post(reverse(name), body, format="multipart")
    assert "That is not your password" in response.text
    stored = AccessAttempt.objects.get().post_data
    assert "slip-of-mine" not in stored
    assert PHRASE not in stored
    assert User.objects.get(email="planner@example.com").check_password(PASSWORD)
    assert not AuthToken.objects.exists()


@pytest.mark.usefixtures("_mail")
def test_a_contractor_comes_to_serve_two_owners(cast, client, mailoutbox):
    theirs = create_plant(actor=cast.outsider, organisation=cast.rival, name="Theirs")
    create_plant(actor=cast.outsider, organisation=cast.rival, name="Not offered")
    offer = {"email": "c@example.com", "role": "inspector", "access_until": timezone.localdate()}
    for sender, plant in ((cast.administrator, cast.plant), (cast.outsider, theirs)):
        address = reverse("invite", args=[plant.organisation_id])
        page = client_for(sender).post(address, offer | {"plants": plant.pk}, format="multipart")
        path, secret = re.search(r"example.com(/join/(\S+)/)", mailoutbox[-1].body).groups()
        assert path in page.text
        stored = [*Invitation.objects.all(), *AuditEvent.objects.all()]
        assert secret not in serializers.serialize("json", stored)
        assert client.post(path, NEW | {"username": "c", "last_name": "C"}).status_code == 302
        assert client.get(path).status_code == 404
    assert list(Plant.objects.visible_to(User.objects.get(username="c"))) == [cast.plant, theirs]


@pytest.mark.parametrize(
    ("typed", "kept"), [("", "new@example.com"), ("own@example.com", "own@example.com")]
)
def test_an_invitee_keeps_the_invited_address_or_gives_another(cast, client, typed, kept):
    path = reverse("invitation", args=[invite(cast)[1]])
    assert 'value="new@example.com"' in client.get(path).text
    client.post(path, NEW | {"username": "new", "last_name": "New", "email": typed})
    assert User.objects.get(username="new").email == kept


@pytest.mark.usefixtures("_mail")
def test_an_account_without_an_address_is_warned_and_so_is_its_administrator(cast):
    User.objects.filter(username="planner").update(email="")
    assert "you get no mail" in client_for(cast.planner).get(reverse("fleet")).text
    page = client_for(cast.administrator).get("/people/").text
    assert ("None, so no mail" in page, "you get no mail" in page) == (True, False)


@pytest.mark.parametrize(
    ("first", "second"), [("eng", "Eng"), ("Øyvind", "øyvind"), ("Strauß", "STRAUSS"), ("e", "Ｅ")]
)
def test_capitals_make_no_new_username(cast, client, monkeypatch, first, second):
    account = {"organisation": cast.owner.pk, "password": PHRASE}
    api = client_for(cast.administrator)
    assert api.post(f"{V1}users/", account | {"username": first}).status_code == 201
    (fault,) = faults_of(api.post(f"{V1}users/", account | {"username": second}))
    assert fault["column"] == "username"
    path = reverse("invitation", args=[invite(cast)[1]])
    assert "is taken" in client.post(path, NEW | {"username": second, "last_name": "N"}).text
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    monkeypatch.setenv(commands.PASSWORD_VARIABLE, PHRASE)
    # As when two owners' writes check at the same moment, so that only the database can refuse.
    monkeypatch.setattr(User, "validate_unique", lambda user, exclude: None)
    with pytest.raises(InputError, match="is taken"):
        commands.create_admin(second, organisation="Owner")


def test_a_link_dies_by_time_revocation_replacement_or_with_its_senders_role(cast):
    def assert_dead(secret):
        with pytest.raises(InputError, match="expired"):
            invitations.accept_invitation(actor=cast.outsider, secret=secret)

    replaced = invite(cast)[1]
    invitation, secret = invite(cast)
    assert_dead(replaced)
    invitations.revoke_invitation(actor=cast.administrator, invitation=invitation, reason="Slip")
    assert_dead(secret)
    secret = invite(cast)[1]
    Invitation.objects.update(link_expires_at=timezone.now())
    assert_dead(secret)
    secret = invite(cast)[1]
    successor = person(cast.owner, "successor", "administrator")
    role = cast.administrator.memberships.get()
    services.void_membership(actor=successor, membership=role, reason="Left")
    assert_dead(secret)


def test_an_offer_that_makes_no_sense_is_refused(cast):
    theirs = create_plant(actor=cast.outsider, organisation=cast.rival, name="Theirs")
    today, ours = timezone.localdate(), [cast.plant.pk]
    base = {"organisation": cast.owner.pk, "email": "c@example.com", "role": "inspector"}
    api = client_for(cast.administrator)
    for column, offer in (
        ("access_until", {"plants": ours}),
        ("plants", {"access_until": today}),
        ("plants", {"plants": [theirs.pk], "access_until": today}),
        ("access_until", {"plants": ours, "access_until": today - timedelta(days=1)}),
        ("role", {"plants": ours, "access_until": today, "role": "administrator"}),
    ):
        faults = faults_of(api.post(f"{V1}invitations/", base | offer))
        assert [fault["column"] for fault in faults] == [column]
    assert not Invitation.objects.exists()


def test_an_account_whose_password_an_administrator_knows_goes_no_further(cast):
    account = {"username": "made", "password": PASSWORD, "email": "outsider@example.com"}
    user = services.create_user(actor=cast.outsider, organisation=cast.rival, **account)
    secret = invite(cast)[1]
    with pytest.raises(InputError, match="chose your password"):
        invitations.accept_invitation(actor=user, secret=secret)
    with pytest.raises(InputError, match="password that it has"):
        set_password(user=user, password=PASSWORD)
    set_password(user=user, password=PHRASE)
    assert invitations.accept_invitation(actor=user, secret=secret).accepted_by.email == ""


def test_only_the_api_docs_may_style_inline(db, client):
    relaxed = client.get(f"{V1}docs/")["Content-Security-Policy"]
    strict = client.get("/sign-in/")["Content-Security-Policy"]
    assert "unsafe" not in strict
    assert relaxed == f"{strict}; style-src 'self' 'unsafe-inline'"


def test_many_grants_are_listed_a_page_at_a_time(cast):
    plants = Plant.objects.bulk_create(
        Plant(organisation=cast.owner, name=f"Dam {n:02}") for n in range(51)
    )
    until = timezone.localdate()
    Grant.objects.bulk_create(
        Grant(plant=plant, user=cast.outsider, role="regulator", expires=until) for plant in plants
    )
    for user, name, key in (
        (cast.outsider, "account", "page"),
        (cast.administrator, "people", "guests"),
    ):
        first, second = (client_for(user).get(reverse(name), {key: n}).text for n in (1, 2))
        assert f'href="?{key}=2"' in first
        assert ("Dam 49" in first, "Dam 50" in first, "Dam 50" in second) == (True, False, True)
