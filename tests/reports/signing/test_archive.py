import shutil
import subprocess
from hashlib import sha256
from io import BytesIO

import pytest
from PIL import Image

from casefile.dossier import Imprint
from casefile.records import PhotoRecord
from reports.pdf import render
from reports.signing.sealing import seal
from tests.reports.pdf.making import INSPECTED, dossier, entry
from tests.reports.signing.making import OURS


@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not on PATH")
def test_verapdf_passes_a_signed_draft_and_fails_it_unsealed(tmp_path):
    Image.new("CMYK", (60, 40), "red").save(photo := BytesIO(), "JPEG")
    record = PhotoRecord(finding="C1", on=INSPECTED, sha256=sha256(photo.getvalue()).hexdigest())
    dossiers = [dossier(entry(remarks="σ ≤ 5 å 漢"), photos=(record,))]
    plain = render(dossiers, imprint=Imprint(draft=True), photos=lambda _digest: photo.getvalue())
    (tmp_path / "plain.pdf").write_bytes(plain)
    (tmp_path / "sealed.pdf").write_bytes(seal(plain, dossiers, OURS, title="Å <&>\0", draft=True))
    command = ["verapdf", "--flavour", "3b", "--format", "text", "plain.pdf", "sealed.pdf"]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert [line.split()[0] for line in lines.splitlines()] == ["FAIL", "PASS"]
