"""Signed reports, and what people might do to them afterwards."""

from datetime import UTC, datetime
from functools import cache
from io import BytesIO

from pyhanko.pdf_utils.generic import pdf_string
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import copy_into_new_writer
from reportlab.pdfgen.canvas import Canvas

from reports.signing.identity import new_identity
from reports.signing.pyhanko_support import MARK
from reports.signing.sealing import seal, sign
from tests.reports.pdf.making import dossier, entry

NAME = "Made-up owner"
OURS = new_identity(NAME, datetime.now(UTC))
NAMESAKE = new_identity(NAME, datetime.now(UTC))
STRANGER = new_identity("Made-up stranger", datetime.now(UTC))


@cache
def unsigned():
    canvas = Canvas(output := BytesIO())
    canvas.drawString(72, 720, "Grind")
    canvas.save()
    return output.getvalue()


def signed(identity=OURS, dossiers=None, *, draft=False, **more):
    dossiers = dossiers or [dossier(entry())]
    return seal(unsigned(), dossiers, identity, title="Report", draft=draft, **more)


def edited(pdf):
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    writer.root["/Lang"] = pdf_string("nb")
    writer.update_root()
    writer.write(output := BytesIO())
    return output.getvalue()


def signed_on_top(pdf, identity):
    return sign(IncrementalPdfFileWriter(BytesIO(pdf)), identity, field="Another")


def stripped_and_signed(pdf, identity, *, keep_mark):
    reader = PdfFileReader(BytesIO(pdf))
    del reader.root["/AcroForm"]
    del reader.root["/Pages"]["/Kids"][0]["/Annots"]
    if not keep_mark:
        del reader.root[MARK]
    return sign(copy_into_new_writer(reader), identity)
