"""Commands that read the store: `findings`, `schedule` and `report`."""

from datetime import date
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from casefile.translation import gettext as _
from stayring.cli import options
from stayring.cli.files import output_file
from stayring.cli.printing import Format, notice, print_findings, print_record, print_schedule

if TYPE_CHECKING:
    from django.db.models import QuerySet

    from plants.models import Unit

#: Findings read at a time, so that their rows are never all in memory.
CHUNK = 2000

OrganisationOption = Annotated[
    str | None, typer.Option("--organisation", metavar="NAME", help=_("Only this owner's plants."))
]
PlantOption = Annotated[
    str | None, typer.Option("--plant", metavar="NAME", help=_("Only this plant."))
]
UnitOption = Annotated[
    str | None, typer.Option("--unit", metavar="NAME", help=_("Only units of this name."))
]


def findings(
    plant: PlantOption = None,
    unit: UnitOption = None,
    organisation: OrganisationOption = None,
    working: Annotated[
        bool, typer.Option("--working", help=_("Show each formula with its numbers."))
    ] = False,
    fmt: options.FormatOption = Format.TABLE,
) -> None:
    """Show the latest result of each finding in the store."""
    units = _current_units(organisation, plant, unit)
    from assessments.planning import schedule_json

    print_findings(_results(units, with_working=working), schedule_json(units)["units"], fmt)


def schedule(
    as_of: options.AsOfOption = None,
    plant: PlantOption = None,
    unit: UnitOption = None,
    organisation: OrganisationOption = None,
    fmt: options.FormatOption = Format.TABLE,
) -> None:
    """Show what is due, earliest first, and whether each unit may run."""
    units = _current_units(organisation, plant, unit)
    from assessments.planning import schedule_json

    planned = schedule_json(units, as_of)
    print_schedule(planned["duties"], planned["units"], fmt)


def report(
    plant: Annotated[str, typer.Option("--plant", metavar="NAME", help=_("The unit's plant."))],
    unit: Annotated[str, typer.Option("--unit", metavar="NAME", help=_("The unit."))],
    out: Annotated[Path, typer.Option("--out", metavar="PDF", help=_("Write the report here."))],
    organisation: OrganisationOption = None,
    as_of: options.AsOfOption = None,
    fmt: options.FormatOption = Format.TABLE,
) -> None:
    """Write the report of a unit's latest inspection."""
    from stayring.store import open_store

    open_store()
    from stayring.cli.selection import select_unit

    chosen = select_unit(organisation, plant, unit)
    with output_file(out, inputs=_store_files()) as save:
        save(_render(chosen, as_of))
    if fmt is Format.TABLE:
        notice(_("The report is in %(path)s.") % {"path": out})
    else:
        print_record({"plant": plant, "unit": unit, "path": str(out)}, fmt)


def _current_units(
    organisation: str | None, plant: str | None, unit: str | None
) -> "QuerySet[Unit]":
    """The chosen units. Without a broker no worker may be running, so they are assessed here."""
    from stayring.store import open_store

    open_store()
    from django.conf import settings

    from assessments.assessing import assess_stale
    from plants.models import Location
    from plants.models.locations import stale
    from stayring.cli.selection import select_units

    units = select_units(organisation, plant, unit)
    locations = Location.objects.live().filter(unit__in=units)
    if not settings.REDIS_URL:
        assess_stale(locations)
    if waiting := locations.filter(stale()).count():
        notice(_("Locations still to be assessed: %d. Their results are marked stale.") % waiting)
    return units


def _results(units: "QuerySet[Unit]", *, with_working: bool) -> list[dict[str, Any]]:
    from assessments.entries import results_json, with_results
    from inspections.models import Finding

    chosen = Finding.objects.live().filter(unit__in=units)
    ordered = chosen.order_by("unit__plant__name", "unit__name", "unit_id", "pk")
    rows = with_results(ordered).iterator(CHUNK)
    results: list[dict[str, Any]] = []
    while chunk := list(islice(rows, CHUNK)):
        results += results_json(chunk, with_working=with_working)
    return results


def _render(unit: "Unit", as_of: date | None) -> bytes:
    from django.utils import timezone

    from accounts.writing import writing
    from assessments.assessing import assess_stale
    from reports.dossiers import latest_inspection, unit_dossier
    from reports.pdf import render

    # Under the lock, so that the findings and the status are of the same moment.
    with writing(unit.plant.organisation_id):
        unit.refresh_from_db()
        assess_stale(unit.locations.all())
        dossier = unit_dossier(unit, latest_inspection(unit), as_of or timezone.localdate())
    return render([dossier])


def _store_files() -> list[Path]:
    """What a mistyped --out must not replace."""
    from stayring.folders import SECRET_KEY_FILE, data_folder

    return [data_folder() / SECRET_KEY_FILE, *data_folder().glob("*.sqlite3*")]
