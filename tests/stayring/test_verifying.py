import json
import os
import subprocess
import sys

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from reports import keys
from reports.dossiers import unit_dossier
from reports.signing.keyring import Keyring
from tests.reports.signing.making import signed, unsigned
from tests.stayring.world import client_for


def upload(cast, route, content, **more):
    data = {"file": SimpleUploadedFile("report.pdf", content), **more}
    return client_for(cast.regulator).post(reverse(route), data, format="multipart")


def test_a_stored_unit_is_trusted_and_agrees(cast, world):
    dossiers = [unit_dossier(world.unit, None, timezone.localdate())]
    pdf = keys.sealed(unsigned(), dossiers, title="Report", draft=False)
    answer = upload(cast, "api:verify", pdf, recompute=True).json()
    assert (answer["intact"], answer["trusted"]) == (True, True)
    assert answer["recomputed"]["differences"] == []
    assert answer["recomputed"]["measurements"] > 0
    assert "who is trusted here" in upload(cast, "verify", pdf).text
    assert "Something was added" in upload(cast, "verify", pdf + b"x").text


def test_uploads_that_are_refused(cast, monkeypatch):
    monkeypatch.setattr(keys, "MAX_UPLOAD_BYTES", 100)
    for route in ("verify", "api:verify"):
        for content, problem in ((b"text", "not a PDF"), (unsigned(), "larger than")):
            response = upload(cast, route, content)
            assert response.status_code == 400
            assert problem in response.text


def test_a_regulator_trusts_the_certificate_that_the_owner_printed(tmp_path):
    def run(store, *arguments):
        command = [sys.executable, "-c", "from stayring.cli import main; main()", *arguments]
        environment = os.environ | {"STAYRING_DATA": str(tmp_path / store)}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    certificate, pdf = tmp_path / "owner.pem", tmp_path / "report.pdf"
    certificate.write_text(run("owner", "certificate").stdout)
    pdf.write_bytes(signed(Keyring(tmp_path / "owner").identity()[0]))
    done = run("regulator", "verify", pdf, "--trust", certificate, "--format", "json")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["trusted_by"] in certificate.read_text()
    assert run("regulator", "verify", certificate).returncode == 2
    assert not (tmp_path / "regulator").exists()
