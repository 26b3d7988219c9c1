import shutil
import subprocess
from hashlib import sha256
from io import BytesIO

import pytest
from PIL import Image

from casefile.dossier import Imprint, PhotoRecord
from reports.pdf import render
from reports.signing.sealing import seal
from tests.reports.pdf.making import INSPECTED, dossier, entry
from tests.reports.signing.authority import Authority
from tests.reports.signing.making import OURS


@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not on PATH")
def test_verapdf_passes_signed_and_stamped_reports_and_fails_one_unsealed(tmp_path):
    Image.new("CMYK", (60, 40), "red").save(photo := BytesIO(), "JPEG")
    record = PhotoRecord(finding="C1", on=INSPECTED, sha256=sha256(photo.getvalue()).hexdigest())
    dossiers = [dossier(entry(remarks="σ ≤ 5 å 漢"), photos=(record,))]
    plain = render(dossiers, imprint=Imprint(draft=True), photos=lambda _digest: photo.getvalue())
    (tmp_path / "plain.pdf").write_bytes(plain)
    (tmp_path / "sealed.pdf").write_bytes(seal(plain, dossiers, OURS, title="Å <&>\0", draft=True))
    with Authority(tmp_path) as authority:
        stamped = seal(plain, dossiers, OURS, title="R", draft=False, timestamp_url=authority.url)
    (tmp_path / "stamped.pdf").write_bytes(stamped)
    files = ["plain.pdf", "sealed.pdf", "stamped.pdf"]
    command = ["verapdf", "--flavour", "3b", "--format", "text", *files]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert [line.split()[0] for line in lines.splitlines()] == ["FAIL", "PASS", "PASS"]
