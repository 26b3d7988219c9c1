"""How long `stayring assess` takes to refuse a file past each limit, and in how much memory."""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from itertools import repeat
from pathlib import Path

from tabular.sheets import MAX_BYTES, MAX_ROWS
from tabular.writing import xlsx_bytes

MOST_SECONDS, MOST_MEGABYTES = 2, 500
HEADER = b"id,zone,thickness_mm,length_mm\n"
SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
ROWS = MAX_ROWS + 40_000


def text(pieces: Iterable[bytes]) -> Callable[[Path], None]:
    def write(path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(pieces)

    return write


def workbook(part: str, pieces: Iterable[bytes], stated: int = 0) -> Callable[[Path], None]:
    """A small workbook with one part replaced, whose size may be `stated` falsely."""

    def write(path: Path) -> None:
        small = zipfile.ZipFile(io.BytesIO(xlsx_bytes(["id", "length_mm"], [])))
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in set(small.namelist()) - {part}:
                archive.writestr(name, small.read(name))
            with archive.open(part, "w") as stream:
                stream.writelines(pieces)
            if stated:
                archive.getinfo(part).file_size = stated

    return write


def sheet(rows: Iterable[int], columns: Iterable[bytes]) -> Iterable[bytes]:
    cells = b"".join(b'<c r="%s#"><v>1</v></c>' % letters for letters in columns)
    template = b'<row r="#">' + cells + b"</row>"
    yield b"<worksheet><sheetData>"
    yield from (template.replace(b"#", b"%d" % row) for row in rows)
    yield b"</sheetData></worksheet>"


def spaces(megabytes: int) -> Iterable[bytes]:
    return repeat(b" " * 1024**2, megabytes)


CASES = {
    "Text of more than 100 MB": text(spaces(MAX_BYTES // 1024**2 + 1)),
    "Text with too many rows": text([HEADER, *repeat(b"1,A,50,10\n" * 1000, ROWS // 1000)]),
    "Text with too many rows, of 94 MB": text(
        [HEADER, *repeat((b"1,A,50,10" + b",12345678" * 9 + b"\n") * 1000, ROWS // 1000)]
    ),
    "Text with too many columns": text([HEADER, *repeat(b"12345678," * 1000, 10_000)]),
    "HTML with too many rows": text([b"<table>", *repeat(b"<tr><td>1" * 1000, ROWS // 1000)]),
    "XLSX with too many rows": workbook(SHEET, sheet(range(1, ROWS), [b"A", b"B", b"C", b"D"])),
    "XLSX with a far stray cell": workbook(SHEET, sheet([1, 900_000], [b"A", b"XFD"])),
    "XLSX that unzips past 1 GB": workbook(STRINGS, spaces(1100)),
    "The same, stating 1 kB": workbook(STRINGS, spaces(1100), stated=1000),
    "The same, stating 1,000 MB": workbook(STRINGS, spaces(1100), stated=1000 * 1024**2),
}


def measure(path: Path) -> tuple[float, float, str]:
    """Processor seconds, peak megabytes and the refusal."""
    command = [str(Path(sys.executable).with_name("stayring")), "assess", path.name]
    with subprocess.Popen(command, cwd=path.parent, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        message = process.stderr.read()
        _pid, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 2:
        raise SystemExit(f"Not refused: {message}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, message.strip()


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        for name, write in CASES.items():
            write(path)
            seconds, megabytes, message = measure(path)
            missed |= seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES
            print(f"{name:36}{seconds:5.1f} s{megabytes:5.0f} MB  {message[:60]}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
