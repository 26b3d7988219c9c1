import random
import re
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.roles import Right
from accounts.services import add_member
from plants.models import Grant
from plants.services.plants import create_plant
from plants.services.units import create_unit
from reports import services
from reports.models import Report, ReviewKind
from reports.reviews import review
from reports.selectors import review_queue, standing_of, thread_of, waiting_for
from tabular.faults import InputError
from tests.reports.issuing import frozen, issued
from tests.stayring.world import V1, client_for


@pytest.fixture
def report(cast, unit, log_crack):
    log_crack(length_mm=8)
    return issued(cast, services.request_report(actor=cast.planner, unit=unit, queue=False))


def say(actor, report, kind, **more):
    review(actor=actor, report=report, kind=ReviewKind(kind), **{"text": "Why?", **more})
    return standing_of(report)


def test_a_question_waits_for_the_owner_and_a_return_for_a_revision(cast, report):
    assert say(cast.regulator, report, "comment", finding="1") == "with_regulator"
    assert say(cast.regulator, report, "question") == "with_owner"
    assert say(cast.planner, report, "answer") == "with_regulator"
    assert say(cast.regulator, report, "return") == "returned"
    assert say(cast.planner, report, "answer") == "returned"

    draft = services.revise(actor=cast.planner, report=report, what_changed="More", queue=False)
    revision = issued(cast, draft)

    assert [(each, each.standing) for each in review_queue(cast.regulator)] == [
        (revision, "with_regulator")
    ]
    with pytest.raises(InputError, match="superseded"):
        say(cast.regulator, report, "accept")
    assert say(cast.regulator, revision, "accept", text="") == "accepted"
    assert [each.revision for each in thread_of(cast.inspector, revision)] == [0] * 5 + [1]
    assert not thread_of(cast.outsider, revision).exists()


def test_each_side_keeps_to_its_own_part(cast, report):
    for actor, kind in ((cast.engineer, "accept"), (cast.regulator, "answer")):
        with pytest.raises(PermissionDenied):
            say(actor, report, kind)
    for faulty in ({"text": " "}, {"finding": "99"}, {"finding": "1"}):
        with pytest.raises(InputError):
            say(cast.regulator, report, "return", **faulty)

    add_member(
        actor=cast.administrator, organisation=cast.owner, user=cast.engineer, role="regulator"
    )
    with pytest.raises(InputError, match="had a hand"):
        say(cast.engineer, report, "accept")


def test_an_answer_on_a_superseded_revision_answers_the_latest(cast, report):
    draft = services.revise(actor=cast.planner, report=report, what_changed="More", queue=False)
    revision = issued(cast, draft)
    say(cast.regulator, revision, "question")
    assert waiting_for(cast.planner) == {"with_owner": 1}
    assert waiting_for(cast.regulator) == {}

    say(cast.planner, report, "answer")
    assert standing_of(revision) == "with_regulator"
    assert waiting_for(cast.planner) == {}
    assert waiting_for(cast.regulator) == {"with_regulator": 1}


def test_only_an_accepted_report_is_green(cast, report):
    def shown():
        client = client_for(cast.planner)
        pages = (reverse("reports"), reverse("report", args=[report.pk]))
        badges = {
            re.search(r'badge-(\w+)">([^<]+)', client.get(each).text).groups() for each in pages
        }
        return (*badges, client.get(f"{V1}reports/{report.pk}/").json()["standing"])

    say(cast.regulator, report, "return")
    assert shown() == (("hold", "Returned"), "returned")
    say(cast.regulator, report, "accept")
    assert shown() == (("clear", "Accepted"), "accepted")


@pytest.mark.parametrize("seed", range(6))
def test_a_report_is_with_the_regulator_only_if_one_may_open_it(cast, unit, seed):
    dice, today = random.Random(seed), timezone.localdate()
    other = create_plant(actor=cast.administrator, organisation=cast.owner, name="Other")
    create_unit(actor=cast.engineer, plant=other, values={"name": "G9", "turbine": "pelton"})
    for draft in (
        services.request_report(actor=cast.planner, unit=unit, queue=False),
        services.request_fleet_report(actor=cast.planner, organisation=cast.owner, queue=False),
    ):
        services.approve(actor=cast.engineer, report=frozen(draft))
        services.issue(actor=cast.engineer, report=draft, queue=False)
    assert {each.standing for each in review_queue(cast.planner)} == {"with_regulator"}
    User.objects.filter(pk=cast.regulator.pk).update(is_active=False)

    guests = [User.objects.create(username=f"guest{each}") for each in range(2)]
    for _turn in range(8):
        for each in review_queue(cast.planner):
            opened = any(each in Report.objects.visible_to(one, Right.REGULATE) for one in guests)
            assert each.standing == ("with_regulator" if opened else "no_regulator")
        Grant.objects.create(
            user=dice.choice(guests),
            plant=dice.choice([cast.plant, other]),
            role=dice.choice(["regulator"] * 3 + ["inspector"]),
            expires=today - timedelta(days=dice.choice([0, 0, 0, 1])),
        )
