from stayring.calculators.registry import calculators
from tests.stayring.access.routes import SIGNED_IN, Route, form
from tests.stayring.calculators.examples import as_json

ROUTES = [Route("GET", "tools", SIGNED_IN)]
for each in calculators():
    ROUTES += form(each.slug, SIGNED_IN, "", each.example)
    ROUTES += [Route("POST", f"api:{each.slug}", SIGNED_IN, body=as_json(each))]
