import pytest
from django.core.exceptions import PermissionDenied

from accounts.services import add_member
from reports import services
from reports.models import ReviewKind
from reports.reviews import review, review_queue, standing_of, thread_of
from tabular.faults import InputError
from tests.reports.issuing import issued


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
