from accounts.attachments import Attachment
from accounts.roles import COMMAND_LINE
from plants.services.material_tests import add_evidence
from tests.stayring.access.routes import MEMBERS, REGISTRARS, Route, form


def add_a_report(cast, world):
    world.tested = add_evidence(
        actor=COMMAND_LINE,
        kind="kmat",
        name="Made-up report",
        rows=[{"kmat": 150.0}],
        steel=world.steel,
        document=Attachment("report.pdf", b"%PDF-", "application/pdf"),
    )


ADD = {"prepare": add_a_report}
CERTIFICATE = {"name": "Made up", "rows": "temperature_c,energy_j\n0,40\n0,42\n0,44"}
ROUTES = [
    *form("steel-evidence-new", REGISTRARS, "steel.pk", CERTIFICATE),
    *form("location-evidence-new", REGISTRARS, "location.pk", CERTIFICATE),
    Route("GET", "evidence", MEMBERS, "tested.pk", **ADD),
    Route("GET", "evidence-document", MEMBERS, "tested.pk", **ADD),
    *form("evidence-void", REGISTRARS, "tested.pk", {"reason": "Another heat's"}, **ADD),
]
