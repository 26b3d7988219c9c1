from accounts.roles import COMMAND_LINE
from assessments.risk.services import start_run
from casefile.codec import to_plain
from casefile.risk_runs import STEPS, Chance, RiskOutcome
from tests.stayring.access.routes import MEMBERS, PLANNERS, SIGNED_IN, STAFF, Route, form, ids

FEW = {"samples": 100}
MADE_UP = RiskOutcome(
    starts=tuple(range(STEPS + 1)),
    chances=(Chance(0.1, 0.05, 0.2, 10),) * (STEPS + 1),
    longest_interval_starts=700,
)


def add_run(cast, world):
    world.run = start_run(actor=COMMAND_LINE, subject=cast.owner, values=FEW)
    world.risk = world.run.units.get(unit=world.unit)
    world.run.units.update(finished=True, answer=to_plain(MADE_UP), probability=0.1)
    world.part = world.risk.parts.first()


ADD = {"prepare": add_run}
ROUTES = [
    Route("GET", "risk-runs", SIGNED_IN, **ADD),
    Route("GET", "risk-run", MEMBERS, "run.pk", **ADD),
    Route("GET", "risk-progress", MEMBERS, "run.pk", **ADD),
    Route("GET", "risk-unit", MEMBERS, "risk.pk", **ADD),
    Route("GET", "risk-part", MEMBERS, "part.pk", **ADD),
    Route("GET", "unit-risk", MEMBERS, "unit.pk", **ADD),
    Route("GET", "finding-risk", MEMBERS, "finding.pk", **ADD),
    *form("fleet-risk-new", STAFF, "", FEW, seen_by=SIGNED_IN),
    *form("unit-risk-new", STAFF, "unit.pk", FEW),
    *form("finding-risk-new", STAFF, "finding.pk", FEW),
    *form("risk-adopt", PLANNERS, "risk.pk", {}, **ADD),
    Route("GET", "api:risk-runs-list", SIGNED_IN, **ADD),
    Route("GET", "api:risk-runs-detail", MEMBERS, "run.pk", **ADD),
    Route("POST", "api:risk-runs-list", STAFF, body=ids("unit", **FEW)),
    Route("GET", "api:unit-risks-list", SIGNED_IN, **ADD),
    Route("GET", "api:unit-risks-detail", MEMBERS, "risk.pk", **ADD),
    Route("POST", "api:unit-risks-adopt", PLANNERS, "risk.pk", **ADD),
    Route("GET", "api:risk-parts-list", SIGNED_IN, **ADD),
    Route("GET", "api:risk-parts-detail", MEMBERS, "part.pk", **ADD),
]
