from tests.stayring.access.routes import SIGNED_IN, Route
from tests.stayring.access.tables.api import ROW

QUESTION = {"starts": 1000, "samples": 10, "interval": [500], "target": 0.5}
ROUTES = [Route("POST", "api:risk", SIGNED_IN, body={"findings": [ROW], **QUESTION})]
