"""`stayring report`: a signed draft of the store as it stands, or an issued report."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefile.translation import gettext as _
from stayring.cli import options
from stayring.cli.files import output_file
from stayring.cli.options import OrganisationOption
from stayring.cli.printing import Format, notice, print_record

if TYPE_CHECKING:
    from plants.models import Unit


def report(
    out: Annotated[Path, typer.Option("--out", metavar="PDF", help=_("Write the report here."))],
    plant: Annotated[
        str | None, typer.Option("--plant", metavar="NAME", help=_("The unit's plant."))
    ] = None,
    unit: Annotated[str | None, typer.Option("--unit", metavar="NAME", help=_("The unit."))] = None,
    fleet: Annotated[
        bool, typer.Option("--fleet", help=_("Report on all of an owner's units."))
    ] = False,
    number: Annotated[
        str | None, typer.Option("--number", metavar="NUMBER", help=_("Fetch this issued report."))
    ] = None,
    revision: Annotated[
        int | None,
        typer.Option("--revision", min=0, max=9999, help=_("With --number: not the latest.")),
    ] = None,
    organisation: OrganisationOption = None,
    as_of: options.AsOfOption = None,
    fmt: options.FormatOption = Format.TABLE,
) -> None:
    """Write the report of a unit's latest inspection or of a fleet, or fetch an issued one."""
    asked = [plant is not None or unit is not None, fleet, number is not None]
    if sum(asked) != 1 or (plant is None) != (unit is None):
        raise typer.BadParameter(_("Give --plant with --unit, or --fleet, or --number."))
    if number is None and revision is not None:
        raise typer.BadParameter(_("--revision needs --number."))
    if number is not None and as_of is not None:
        raise typer.BadParameter(_("An issued report is frozen, so --as-of cannot change it."))
    from stayring.store import open_store

    open_store()
    from stayring.cli.selection import select_unit

    with output_file(out, inputs=store_files()) as save:
        if number is not None:
            save(_issued(organisation, number, revision))
        elif plant is not None and unit is not None:
            chosen = select_unit(organisation, plant, unit)
            save(_draft(chosen.plant.organisation_id, chosen, as_of))
        else:
            save(_draft(_only_owner(organisation), None, as_of))
    if fmt is Format.TABLE:
        notice(_("The report is in %(path)s.") % {"path": out})
    else:
        print_record({"plant": plant, "unit": unit, "path": str(out)}, fmt)


def _draft(organisation_id: int, unit: "Unit | None", as_of: date | None) -> bytes:
    from django.utils import timezone

    from accounts.writing import writing
    from casefile.dossier import Imprint
    from reports.dossiers import latest_inspection
    from reports.freezing import freeze
    from reports.rendering import signed_pdf

    with writing(organisation_id):
        if unit:
            unit.refresh_from_db()
        inspection = latest_inspection(unit) if unit else None
        dossiers = freeze(organisation_id, unit, inspection, as_of or timezone.localdate())
    imprint = Imprint(draft=True)
    return signed_pdf(dossiers, imprint=imprint, organisation_id=organisation_id, fleet=not unit)


def _only_owner(organisation: str | None) -> int:
    from core.errors import refusal
    from stayring.cli.selection import select_units

    units = select_units(organisation, None, None)
    owners = dict(units.values_list("plant__organisation__name", "plant__organisation"))
    if not owners:
        raise refusal(_("There are no units to report on."), _("Add a unit first."))
    _require_one(set(owners))
    return int(owners.popitem()[1])


def _issued(organisation: str | None, number: str, revision: int | None) -> bytes:
    from core.errors import refusal
    from reports.models import Report
    from reports.tasks import render_report
    from stayring.cli.selection import require_known

    issued = Report.objects.issued().defer("dossier").order_by("-revision")
    if organisation is not None:
        issued = issued.filter(organisation__name=organisation)
    numbers = issued.values_list("number", flat=True)
    require_known(number, numbers, _("No report has been issued as “%s”."))
    issued = issued.filter(number=number)
    _require_one(set(issued.values_list("organisation__name", flat=True)))
    found = (issued if revision is None else issued.filter(revision=revision)).first()
    if found is None:
        raise refusal(_("That report has no revision %d.") % revision)
    # No worker may be running.
    render_report(found.pk)
    found.refresh_from_db(fields=["file", "failure"])
    if found.file is None:
        raise refusal(_("Its PDF is not ready."), found.failure or _("Try again in a moment."))
    return found.file.read()


def _require_one(owners: set[str]) -> None:
    from core.errors import refusal

    if len(owners) > 1:
        raise refusal(
            _("That could mean several organisations."),
            _("Choose one with --organisation: %s.") % ", ".join(sorted(owners)),
        )


def store_files() -> list[Path]:
    """What a mistyped --out must not replace."""
    from stayring.folders import SECRET_KEY_FILE, data_folder

    folder = data_folder()
    patterns = ("*.sqlite3*", "*.p12", "*.pem")
    return [folder / SECRET_KEY_FILE, *(path for each in patterns for path in folder.glob(each))]
