"""Any bytes must be read or refused. Needs `pip install atheris`.

mkdir corpus && python tests/fuzz/fuzz_reader.py corpus tests/files -max_total_time=120
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["casefile", "tabular"]):
    import tabular.workbooks  # noqa: F401 (otherwise loaded on first use, and not instrumented)
    from casefile.fields import TableKind
    from casefile.preview import look_at
    from casefile.reading import read_records
    from tabular.faults import InputError

KINDS = list(TableKind)


def read(content):
    for kind in {TableKind.FINDINGS, KINDS[len(content) % len(KINDS)]}:
        for reader in (read_records, look_at):
            with suppress(InputError):
                reader(content, name="fuzzed", kind=kind)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
