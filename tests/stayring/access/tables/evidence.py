from accounts.attachments import check_upload
from accounts.roles import COMMAND_LINE
from plants.services.material_tests import add_evidence
from tests.stayring.access.routes import MEMBERS, REGISTRARS, SIGNED_IN, Route

STATED = {"kind": "kmat", "name": "Made up", "rows": [{"kmat": 150}]}


def add_test(cast, world):
    document = check_upload("report.pdf", b"%PDF-1.4\n%%EOF")
    world.material_test = add_evidence(
        actor=COMMAND_LINE, locations=[world.location], document=document, **STATED
    )


class AtLocation(Route):
    def data(self, world):
        return {**STATED, "locations": [world.location.pk]}


ONE = {"arg": "material_test.pk", "prepare": add_test}

ROUTES = [
    Route("GET", "api:material-tests-list", SIGNED_IN, prepare=add_test),
    Route("GET", "api:material-tests-detail", MEMBERS, **ONE),
    Route("GET", "api:material-tests-document", MEMBERS, **ONE),
    Route("POST", "api:material-tests-void", REGISTRARS, body={"reason": "Made up"}, **ONE),
    AtLocation("POST", "api:material-tests-list", REGISTRARS),
    AtLocation("POST", "api:material-tests-preview", REGISTRARS),
]
