"""Commands that read the store: `findings` and `schedule`."""

from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from casefile.translation import gettext as _
from stayring.cli import options
from stayring.cli.files import output_file
from stayring.cli.printing import Format, notice, print_findings, print_schedule
from tabular.faults import Fault, InputError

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
    units = current_units(organisation, plant, unit)
    from assessments.planning.plans import schedule_json

    results = _results(units, with_working=working, with_stated=fmt is Format.CSV)
    print_findings(results, schedule_json(units)["units"], fmt)


def schedule(
    as_of: options.AsOfOption = None,
    plant: PlantOption = None,
    unit: UnitOption = None,
    organisation: OrganisationOption = None,
    ics: Annotated[
        Path | None, typer.Option("--ics", metavar="OUT", help=_("Also write a calendar here."))
    ] = None,
    fmt: options.FormatOption = Format.TABLE,
) -> None:
    """Show what is due, earliest first, and whether each unit may run."""
    units = current_units(organisation, plant, unit)
    from django.utils import timezone

    from assessments.planning.plans import schedule_json

    if ics:
        _write_calendar(units, as_of, ics)
    planned = schedule_json(units, as_of)
    if as_of and as_of < timezone.localdate():
        notice(
            _("Records made after that day count too, so this is not the status as it then was.")
        )
    if fmt is Format.TABLE:
        _add_results(planned["duties"], units, as_of)
    print_schedule(planned["duties"], planned["units"], fmt)


def work_orders(
    out: Annotated[Path, typer.Argument(metavar="OUT", help=_("A name ending in .xlsx or .csv."))],
    as_of: options.AsOfOption = None,
    due_by: Annotated[
        datetime | None,
        typer.Option(
            "--due-by", metavar="DATE", formats=["%Y-%m-%d"], help=_("Only what is due by then.")
        ),
    ] = None,
    plant: PlantOption = None,
    unit: UnitOption = None,
    organisation: OrganisationOption = None,
) -> None:
    """Write a work order for each duty, for a maintenance system."""
    ending = out.suffix.lower()
    if ending not in (".xlsx", ".csv"):
        problem = _("The name must end in .xlsx or .csv.")
        raise InputError([Fault(problem=problem, file=str(out))])
    units = current_units(organisation, plant, unit)
    from django.utils import timezone

    from core.data_folder import store_files
    from integrations.work_items import work_items
    from integrations.work_orders import TableFormat, orders_file

    with output_file(out, inputs=store_files()) as save:
        last_day = due_by.date() if due_by else None
        jobs = work_items(units, as_of or timezone.localdate(), due_by=last_day)
        save(orders_file(jobs, TableFormat(ending[1:])))
    notice(_("Work orders in %(path)s: %(count)d.") % {"path": out, "count": len(jobs)})


def _add_results(duties: list[dict[str, Any]], units: "QuerySet[Unit]", as_of: date | None) -> None:
    """So that the table can say what is left of each crack that has a duty."""
    from assessments.entries import results_json, with_results
    from inspections.models import Finding

    named = {(duty["unit_id"], duty["finding"]) for duty in duties}
    live = Finding.objects.live().filter(unit__in=units)
    ids = (
        pk for pk, *name in list(live.values_list("pk", "unit", "label")) if tuple(name) in named
    )
    results: dict[tuple[int, str], dict[str, Any]] = {}
    while some := list(islice(ids, CHUNK)):
        chunk = list(with_results(Finding.objects.filter(pk__in=some)))
        names = [(finding.unit_id, finding.label) for finding in chunk]
        results |= zip(names, results_json(chunk, as_of=as_of), strict=True)
    for duty in duties:
        duty["result"] = results.get((duty["unit_id"], duty["finding"]))


def _write_calendar(units: "QuerySet[Unit]", as_of: date | None, out: Path) -> None:
    from django.utils import timezone

    from core.data_folder import store_files
    from integrations.calendars import calendar_file
    from integrations.work_items import work_items

    with output_file(out, inputs=store_files()) as save:
        save(calendar_file(work_items(units, as_of or timezone.localdate())))
    notice(_("The calendar is in %(path)s.") % {"path": out})


def current_units(
    organisation: str | None, plant: str | None, unit: str | None
) -> "QuerySet[Unit]":
    """The chosen units. Without a broker no worker may be running, so they are assessed here."""
    from stayring.store import open_store

    open_store()
    from django.conf import settings

    from assessments.assessing import assess_stale
    from assessments.models import MethodChange, StricterUnit
    from assessments.oversight.method_changes.recording import compare_assessed_units
    from core.transient_errors import unless_disk_fails
    from plants.models import Location
    from plants.models.locations import stale
    from stayring.cli.selection import select_units

    units = select_units(organisation, plant, unit)
    locations = Location.objects.live().filter(unit__in=units)
    if not settings.REDIS_URL:
        upgrading = list(MethodChange.objects.filter(finished_at=None))
        with unless_disk_fails():
            assess_stale(locations)
            if upgrading:
                compare_assessed_units()
        if upgrading:
            listed = StricterUnit.objects.filter(change__in=upgrading).listed().count()
            text = _(
                "The method has changed. Units on its list so far: %d. See `stayring upgrade`."
            )
            notice(text % listed)
    if waiting := locations.filter(stale()).count():
        notice(_("Locations still to be assessed: %d. Their results are marked stale.") % waiting)
    return units


def _results(
    units: "QuerySet[Unit]", *, with_working: bool, with_stated: bool
) -> list[dict[str, Any]]:
    from assessments.entries import results_json, with_results
    from inspections.models import Finding
    from integrations.exported_tables import stated_by_finding

    chosen = Finding.objects.live().filter(unit__in=units)
    ordered = chosen.order_by("unit__plant__name", "unit__name", "unit_id", "pk")
    rows = with_results(ordered).iterator(CHUNK)
    results: list[dict[str, Any]] = []
    while chunk := list(islice(rows, CHUNK)):
        stated = stated_by_finding(chunk) if with_stated else {}
        pairs = zip(chunk, results_json(chunk, with_working=with_working), strict=True)
        results += (result | stated.get(finding.pk, {}) for finding, result in pairs)
    return results
