from casefile.reading import ReadOptions
from imports.services import import_table
from tests.stayring.access.routes import MEMBERS, PLANNERS, SIGNED_IN, Route


def imported(cast, world):
    world.import_record = import_table(
        actor=cast.planner,
        organisation=cast.owner,
        kind="starts",
        name="starts.csv",
        content=f"plant,unit,date,starts\nExample,{world.unit},2025-02-01,200\n".encode(),
        options=ReadOptions(),
    ).record


ARG = "import_record.pk"
ROUTES = [
    Route("GET", "api:imports-list", SIGNED_IN, prepare=imported),
    Route("GET", "api:imports-detail", MEMBERS, ARG, prepare=imported),
    Route("GET", "api:imports-file", MEMBERS, ARG, prepare=imported),
    Route("POST", "api:imports-undo", PLANNERS, ARG, {"reason": "A slip"}, prepare=imported),
]
