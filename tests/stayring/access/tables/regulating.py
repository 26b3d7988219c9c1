from reports import services
from reports.models import ReviewKind
from reports.reviews import review
from tests.stayring.access.routes import MEMBERS, SIGNED_IN, STAFF, Id, Route

REGULATOR = frozenset({"regulator"})


def reviewed(cast, world):
    draft = services.request_report(actor=cast.planner, unit=world.unit, queue=False)
    services.approve(actor=cast.engineer, report=draft)
    world.reviewed = services.issue(actor=cast.engineer, report=draft, queue=False)
    world.remark = review(actor=cast.regulator, report=draft, kind=ReviewKind.COMMENT, text="Seen")


def saying(kind):
    return {"report": Id("reviewed"), "kind": kind, "text": "Seen"}


ROUTES = [
    Route("GET", "oversight", SIGNED_IN, prepare=reviewed),
    Route("GET", "report-review", MEMBERS, "reviewed.pk", prepare=reviewed),
    Route("POST", "report-review", STAFF, "reviewed.pk", saying("answer"), prepare=reviewed),
    Route("GET", "api:reviews-list", SIGNED_IN, prepare=reviewed),
    Route("GET", "api:reviews-detail", MEMBERS, "remark.pk", prepare=reviewed),
    Route("POST", "api:reviews-list", REGULATOR, body=saying("question"), prepare=reviewed),
]
