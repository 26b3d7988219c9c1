from tests.stayring.access.routes import SIGNED_IN, Route
from tests.stayring.access.tables.api import ROW

ROUTES = [
    Route("POST", "api:risk", SIGNED_IN, body={"findings": [ROW], "starts": 1000, "samples": 10}),
]
