"""`stayring import`: a table into the store."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from casefile.fields import TableKind
from casefile.translation import gettext as _
from stayring.cli import options
from stayring.cli.printing import Format, notice, print_record


def import_file(
    kind: Annotated[
        TableKind,
        typer.Argument(
            metavar="KIND", case_sensitive=False, help=_("findings, units, inspections or starts.")
        ),
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help=_("CSV or a workbook."))],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help=_("Check and count, but store nothing."))
    ] = False,
    complete: Annotated[
        bool,
        typer.Option(
            "--complete",
            help=_("The findings' inspections covered the whole unit, and restart its interval."),
        ),
    ] = False,
    organisation: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=_("The plants' owner, if the store has several.")),
    ] = None,
    reason: Annotated[
        str,
        typer.Option(
            metavar="TEXT",
            show_default=False,
            help=_("Why stored rows are updated. It is kept beside the file's name."),
        ),
    ] = "",
    fmt: options.FormatOption = Format.TABLE,
    sheet: options.SheetOption = None,
    mapping: options.MapOption = None,
    constants: options.SetOption = None,
    date_order: options.DateOrderOption = None,
    decimal: options.DecimalOption = None,
) -> None:
    """Store a table of findings, units, inspections or starts, and assess what it changes."""
    from casefile.reading import read_file
    from stayring.store import open_store

    how = options.read_options(
        sheet=sheet, mapping=mapping, constants=constants, date_order=date_order, decimal=decimal
    )
    content = read_file(file)
    open_store()
    from accounts.roles import COMMAND_LINE
    from assessments.imports import import_table

    # By default the collector would search a large file's records again and again.
    gc.set_threshold(200_000)
    with _progress_bar() as progress:
        outcome = import_table(
            actor=COMMAND_LINE,
            organisation=organisation,
            kind=kind,
            name=file.name,
            content=content,
            options=how,
            complete=complete,
            dry_run=dry_run,
            reason=reason,
            progress=progress,
        )
    for text in outcome.notices:
        notice(text)
    if outcome.made:
        made = ", ".join(f"{name} {count:,}" for name, count in outcome.made.items())
        notice((_("Would create: %s.") if dry_run else _("Created: %s.")) % made)
    if dry_run:
        notice(_("This was a dry run. Nothing was stored."))
    counts = {name: getattr(outcome, name) for name in ("created", "updated", "unchanged")}
    print_record(counts, fmt)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(_("Importing"), total=None)
        yield lambda done, total: bar.update(
            task, description=_("Assessing"), completed=done, total=total
        )
