from tests.stayring.access.routes import SIGNED_IN, Route

ROUTES = [
    Route("GET", "verify", SIGNED_IN),
    Route("POST", "verify", SIGNED_IN, upload="%PDF-1.7"),
    Route("POST", "api:verify", SIGNED_IN, upload="%PDF-1.7"),
]
