"""Input past each limit is refused, and nothing stored, by command, API and page."""

import io
import struct
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import TestCase
from django.urls import reverse
from typer.testing import CliRunner

from accounts.models import AuditEvent
from stayring.cli import app
from tabular.faults import InputError
from tests.stayring.world import V1, faults_of

WALL = {"zone": "A", "thickness_mm": 50, "steel": "TTStE36"}
CRACK = {"length_mm": 20, "depth_mm": 4}
NAMES = {"id": "X1", "plant": "Example", "unit": "G9", "inspected": "2025-06-17"}
ROW = NAMES | {"turbine": "francis"} | WALL | CRACK
#: Just below and just above each range.
PAST = {
    "thickness_mm": (2.9, 500.1),
    "length_mm": (0.09, 20_001),
    "depth_mm": (0, 50.1),
    "stress_mpa": (0.9, 1001),
    "stress_range_mpa": (0.9, 1001),
    "bending_mpa": (-1, 1001),
    "yield_mpa": (149, 1201),
    "tensile_mpa": (149, 1501),
    "ctod_mm": (0.0009, 5.1),
    "kmat": (19, 401),
    "upper_shelf_j": (4.9, 501),
    "t0_c": (-201, 201),
    "t27j_c": (-201, 201),
    "temperature_c": (-201, 201),
    "paris_c": (9e-17, 2e-8),
    "paris_m": (1.9, 5.1),
    "geometry_factor": (0.49, 3.1),
    "starts_per_year": (-1, 20_001),
    "remarks": ("x" * 20_001,),
}


class Ways:
    """Each way answers with the columns that it refused, or with the problem of a whole file."""

    def __init__(self, api, world, folder):
        self.api, self.world, self.folder = api, world, folder

    def command(self, *line):
        done = CliRunner().invoke(app, [str(word) for word in line])
        if isinstance(done.exception, InputError):
            return [each.column or each.problem for each in done.exception.faults]
        assert done.exit_code == 0, done.output
        return []

    def send(self, path, data, method="post", **options):
        response = getattr(self.api, method)(V1 + path, data, **options)
        faults = faults_of(response) if response.status_code >= 300 else []
        return [each["column"] or each["problem"] for each in faults]

    def page(self, name, record, data):
        response = self.api.post(reverse(name, args=[record.pk]), data, format="multipart")
        return [] if response.status_code == 302 else list(response.context["form"].errors)

    def saved(self, content):
        path = self.folder / "table"
        path.write_bytes(content)
        return path

    def table_assess_command(self, content):
        return self.command("assess", self.saved(content))

    def table_risk_command(self, content):
        return self.command("risk", self.saved(content), "--starts", 10, "--samples", 10)

    def table_import_command(self, content):
        owner = self.world.organisation.name
        return self.command("import", "findings", self.saved(content), "--organisation", owner)

    def table_import_api(self, content):
        data = {"organisation": self.world.organisation.pk, "kind": "findings"}
        file = SimpleUploadedFile("table", content)
        return self.send("imports/", data | {"file": file}, format="multipart")

    def assess_api(self, values):
        return self.send("assess/", {"findings": [ROW | values]})

    def risk_api(self, values):
        return self.send("risk/", {"findings": [ROW | values], "starts": 10, "samples": 10})

    def _form(self, values):
        """The record that holds these values, and the rest of its form."""
        if values.keys() <= {"length_mm", "depth_mm", "remarks"}:
            return "measurement", CRACK | {"method": ["UT"], "inspected": "2025-06-17"} | values
        if "starts_per_year" in values:
            return "unit", {"name": "G9", "turbine": "francis"} | values
        return "location", {"name": "Vane 4"} | WALL | values

    def edit_api(self, values):
        kind, _rest = self._form(values)
        path = f"{kind}s/{getattr(self.world, kind).pk}/"
        return self.send(path, values | {"reason": "Made up"}, "patch")

    def edit_page(self, values):
        kind, data = self._form(values)
        record = getattr(self.world, kind)
        return self.page(f"{kind}-edit", record, data | {"reason": "Made up", "version": 1})

    def take(self, way, values):
        if way.startswith("table_"):
            row = ROW | values
            values = f"{','.join(row)}\n{','.join(map(str, row.values()))}\n".encode()
        return getattr(self, way)(values)


TABLE_WAYS = [name for name in vars(Ways) if name.startswith("table_")]


@pytest.fixture
def ways(api, world, tmp_path, monkeypatch):
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    return Ways(api, world, tmp_path)


@pytest.mark.parametrize("way", [*TABLE_WAYS, "assess_api", "risk_api", "edit_api", "edit_page"])
def test_a_value_past_its_range_is_refused(ways, way):
    events, missed = AuditEvent.objects.count(), []
    for column, values in PAST.items():
        for value in values:
            with transaction.atomic():
                refused = ways.take(way, {column: value})
                if column not in refused or AuditEvent.objects.count() != events:
                    missed.append((column, str(value)[:9], refused))
                transaction.set_rollback(True)
    assert missed == []
    assert "tensile_mpa" in ways.take(way, {"yield_mpa": 400, "tensile_mpa": 399})
    assert ways.take(way, {"remarks": "x" * 20_000}) == []


def zip_that_claims(size):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    content = bytearray(packed.getvalue())
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, size)
    return bytes(content)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"id,length_mm\n" + b"a,1\n" * 1_001_000, "1,000,000 rows"),
        (lambda: zip_that_claims(2**30 + 1), "1 GB"),
    ],
    ids=["rows", "unzipped"],
)
def test_a_table_past_its_limit_is_refused(ways, make, words):
    content = make()
    for way in TABLE_WAYS:
        assert words in getattr(ways, way)(content)[0], way
    form = {"kind": "findings", "file": SimpleUploadedFile("table", content)}
    with TestCase.captureOnCommitCallbacks(execute=True):
        response = ways.api.post(reverse("import-new"), form, format="multipart")
    if response.status_code == 302:
        response = ways.api.get(response["Location"], follow=True)
    assert words in response.text


def test_a_command_refuses_a_file_by_its_size(ways):
    """test_bodies.py has the same for the API and the pages."""
    path = ways.saved(b"time,G1\n")
    for size, words, lines in (
        (100 * 2**20, "100 MB", ["assess", "risk --starts 1", "import findings"]),
        (2 * 2**30, "2 GB", ["count starts", "count cycles"]),
    ):
        with path.open("r+b") as file:
            file.truncate(size + 1)
        for line in lines:
            assert words in ways.command(*line.split(), path)[0], line


def test_too_many_samples_are_refused(ways):
    many, unit = {"samples": 10**7 + 1}, ways.world.unit
    table = ways.saved(f"{','.join(ROW)}\n{','.join(map(str, ROW.values()))}\n".encode())
    refused = ways.command("risk", table, "--starts", 1, "--samples", 10**7 + 1)
    assert refused == ["This is out of range."]
    assert ways.send("risk/", many | {"findings": [ROW], "starts": 1}) == ["samples"]
    assert ways.send("risk-runs/", many | {"unit": unit.pk}) == ["samples"]
    assert ways.page("unit-risk-new", unit, many) == ["samples"]


def test_a_file_just_past_its_limit_is_refused_by_name(ways, monkeypatch):
    def file(size):
        return SimpleUploadedFile("crack.jpg", bytes(size))

    photo = {"measurement": ways.world.measurement.pk, "file": file(25_000_001)}
    assert "25 MB" in ways.api.post(f"{V1}photos/", photo, format="multipart").text
    monkeypatch.setattr("assessments.previews.MAX_SPECTRUM_LOG_BYTES", 9)
    log = {"unit": ways.world.unit.pk, "name": "Long", "log": file(10)}
    assert "100 MB" in ways.api.post(f"{V1}load-spectra/", log, format="multipart").text
