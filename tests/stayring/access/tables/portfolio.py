from tests.stayring.access.routes import SIGNED_IN, Route

ROUTES = [
    Route("GET", "portfolio", SIGNED_IN),
    Route("GET", "portfolio-export", SIGNED_IN),
    Route("GET", "audit", SIGNED_IN),
    Route("GET", "audit-bundle", SIGNED_IN),
    Route("GET", "api:portfolio", SIGNED_IN),
    Route("GET", "api:audit-bundle", SIGNED_IN),
]
