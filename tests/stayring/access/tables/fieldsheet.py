from tests.stayring.access.routes import MEMBERS, Route

ROUTES = [
    Route("GET", f"{area}field-sheet-{extension}", MEMBERS, "unit.pk")
    for area in ("", "api:")
    for extension in ("pdf", "xlsx")
]
