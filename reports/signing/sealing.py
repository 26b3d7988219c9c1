"""A rendered report, made fit to keep and signed."""

from collections.abc import Sequence
from datetime import UTC, datetime
from io import BytesIO

from asn1crypto.keys import PrivateKeyInfo
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.generic import pdf_name, pdf_string
from pyhanko.pdf_utils.writer import BasePdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko_certvalidator.registry import SimpleCertificateStore

from casefile.dossier import Dossier
from reports.signing import inputs
from reports.signing.archive import as_archive
from reports.signing.hanko import MARK, as_asn1, off_the_loop
from reports.signing.identity import Identity


def seal(
    pdf: bytes, dossiers: Sequence[Dossier], identity: Identity, *, title: str, draft: bool
) -> bytes:
    now = datetime.now(UTC).replace(microsecond=0)
    writer = as_archive(pdf, inputs.encode(dossiers), title=title, now=now)
    # A signature does not cover the certificates that travel with it, so the file lists them.
    digests = [as_asn1(each).sha256.hex() for each in (identity.certificate, *identity.issuers)]
    writer.root[MARK] = generic.DictionaryObject(
        {
            pdf_name("/Draft"): generic.BooleanObject(draft),
            pdf_name("/Certificates"): generic.ArrayObject(map(pdf_string, digests)),
        }
    )
    return sign(writer, identity)


def sign(writer: BasePdfFileWriter, identity: Identity, field: str = "Stayring") -> bytes:
    signer = signers.SimpleSigner(
        signing_cert=as_asn1(identity.certificate),
        signing_key=PrivateKeyInfo.load(identity.key_bytes(Encoding.DER)),
        cert_registry=SimpleCertificateStore.from_certs(map(as_asn1, identity.issuers)),
    )
    meta = signers.PdfSignatureMetadata(
        field_name=field, md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES
    )
    output = BytesIO()
    off_the_loop(lambda: signers.sign_pdf(writer, meta, signer, output=output))
    return output.getvalue()
