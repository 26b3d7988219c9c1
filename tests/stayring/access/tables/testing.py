from tests.stayring.access.routes import SIGNED_IN, Route

PAGES = ("testing", "testing-export", "testing-steels", "testing-steels-export")
ROUTES = [
    Route("GET", name, SIGNED_IN)
    for name in (*PAGES, "api:testing-locations", "api:testing-steels")
]
