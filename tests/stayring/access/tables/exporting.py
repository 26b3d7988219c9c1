from tests.stayring.access.routes import SIGNED_IN, Route


def _name_a_table(cast, world):
    world.table_name = "findings.csv"


ROUTES = [
    Route("GET", "exports", SIGNED_IN),
    Route("GET", "export-table", SIGNED_IN, "table_name", seen_by=SIGNED_IN, prepare=_name_a_table),
    Route(
        "GET", "api:export-table", SIGNED_IN, "table_name", seen_by=SIGNED_IN, prepare=_name_a_table
    ),
]
