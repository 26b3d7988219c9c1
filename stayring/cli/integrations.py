"""`stayring export`: the store as a table that `import` takes."""

from pathlib import Path
from typing import Annotated

import typer

from casefile.fields import TableKind
from casefile.translation import gettext as _
from core.data_folder import store_files
from stayring.cli.assessments.lists import OrganisationOption, PlantOption, UnitOption
from stayring.cli.files import output_file
from stayring.cli.printing import notice
from tabular.faults import Fault, InputError


def export(
    kind: Annotated[
        TableKind, typer.Argument(metavar="KIND", help=_("units, findings, inspections or starts."))
    ],
    out: Annotated[Path, typer.Argument(metavar="OUT", help=_("A name ending in .xlsx or .csv."))],
    plant: PlantOption = None,
    unit: UnitOption = None,
    organisation: OrganisationOption = None,
) -> None:
    """Write the store's records as a table that can be imported again."""
    ending = out.suffix.lower()
    if ending not in (".xlsx", ".csv"):
        raise InputError([Fault(problem=_("The name must end in .xlsx or .csv."), file=str(out))])
    from stayring.store import open_store

    open_store()
    from integrations.exported_tables import export_table, what_is_left_out
    from reports.selectors import owners_of
    from stayring.cli.selection import select_units

    units = select_units(organisation, plant, unit)
    if len(owners_of(units)) > 1:
        problem = _("These units have several owners, and a table is imported for one.")
        raise InputError([Fault(problem=problem, remedy=_("Choose one with --organisation."))])
    with output_file(out, inputs=store_files()) as save:
        save(export_table(kind, units, as_workbook=ending == ".xlsx"))
    notice(_("The table is in %(path)s.") % {"path": out})
    if kind is not TableKind.STARTS:
        notice(what_is_left_out())
