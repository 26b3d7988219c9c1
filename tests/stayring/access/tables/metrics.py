from tests.stayring.access.routes import NOBODY, Route

# No account opens it, and without a token of its own it does not exist.
ROUTES = [Route("GET", "metrics", NOBODY, seen_by=NOBODY)]
