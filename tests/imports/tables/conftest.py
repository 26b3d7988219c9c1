import pytest

from casefile.reading import ReadOptions
from imports.services import import_table


@pytest.fixture
def load(cast):
    """Imports text as CSV, by default as the administrator, with `constants` for all rows."""

    def run(kind, text, *, actor=None, complete=False, dry_run=False, how=None, **constants):
        return import_table(
            actor=actor or cast.administrator,
            organisation=cast.owner,
            kind=kind,
            name=f"{kind}.csv",
            content=text.encode(),
            options=ReadOptions(constants=constants),
            complete=complete,
            dry_run=dry_run,
            **(how or {}),
        )

    return run


@pytest.fixture
def findings(load):
    """Imports findings in zone A of Example / G1, unless the file has such columns itself."""
    usual = {
        "plant": "Example",
        "unit": "G1",
        "inspected": "2025-06-12",
        "turbine": "francis",
        "zone": "A",
        "thickness_mm": "50",
        "steel": "TTStE36",
    }

    def run(text, **options):
        columns = text.splitlines()[0].split(",")
        constants = {name: value for name, value in usual.items() if name not in columns}
        return load("findings", text, **constants | options)

    return run
