import re
import socket
import subprocess
import time
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from asn1crypto import cms
from pyhanko.pdf_utils import embed, generic
from pyhanko.pdf_utils.generic import pdf_name, pdf_string
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields
from pyhanko.sign.signers import PdfTimeStamper
from pyhanko.sign.timestamps import HTTPTimeStamper
from pyhanko_certvalidator import ValidationContext

from reports.signing import timestamps
from reports.signing.certificates import fingerprint
from reports.signing.pyhanko_support import as_asn1, off_the_loop
from reports.signing.verification import verify
from tabular.faults import InputError
from tests.reports.signing import making
from tests.reports.signing.authority import Authority
from tests.reports.signing.making import OURS, STRANGER, signed

NAME = "Made-up authority"


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    with Authority(tmp_path_factory.mktemp("authority")) as server:
        yield server


@pytest.fixture(scope="module")
def plain():
    return signed()


@pytest.fixture(scope="module")
def stamped(authority):
    return signed(timestamp_url=authority.url)


@pytest.fixture(scope="module")
def stamped_later(plain, authority):
    return with_document_stamp(plain, authority)


@pytest.fixture(params=["stamped", "stamped_later"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def said(authority):
    return lambda pdf, **more: verify(pdf, OURS.issuers, authority.identity.issuers, **more)


def with_document_stamp(pdf, authority, edit=None, *, validation_data=False):
    """As an archive would. `edit` changes the same update, before it is stamped."""
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    name = f"Stamp {len(pdf)}"
    if edit:
        fields.append_signature_field(writer, fields.SigFieldSpec(name))
        edit(writer)
    roots = [as_asn1(each) for each in authority.identity.issuers]
    context = ValidationContext(trust_roots=roots) if validation_data else None
    stamper = PdfTimeStamper(HTTPTimeStamper(authority.url), name)
    return off_the_loop(lambda: stamper.timestamp_pdf(writer, "sha256", context)).getvalue()


def with_attributes(pdf, attributes):
    """The same file, with other unsigned attributes on its signature."""
    signature = PdfFileReader(BytesIO(pdf)).embedded_signatures[0]
    _start, gap, after_gap, _rest = signature.byte_range
    info = cms.ContentInfo.load(bytes(signature.pkcs7_content))
    info["content"]["signer_infos"][0]["unsigned_attrs"] = attributes
    digits = info.dump().hex().upper().encode().ljust(after_gap - gap - 2, b"0")
    return pdf[: gap + 1] + digits + pdf[after_gap - 1 :]


def signer_info(pdf):
    return PdfFileReader(BytesIO(pdf)).embedded_signatures[0].signer_info


def lends_nothing(answer):
    found = [answer[key] for key in ("intact", "trusted", "stamped_at", "timestamps")]
    return found == [False, False, None, []]


def test_a_trusted_stamp_gives_a_time(either, said, authority):
    answer = said(either, recompute=True)
    assert (answer["condition"], answer["trusted"], answer["draft"]) == ("intact", True, False)
    assert answer["recomputed"]["agrees"] is True
    assert answer["stamped_by"] == NAME
    assert answer["timestamps"] == [
        {
            "authority": NAME,
            "fingerprint": fingerprint(authority.identity.certificate),
            "time": answer["stamped_at"],
            "trusted": True,
            "trusted_by": fingerprint(authority.identity.issuers[0]),
        }
    ]
    age = datetime.now(UTC) - datetime.fromisoformat(answer["stamped_at"])
    assert timedelta(0) <= age < timedelta(hours=1)


def test_openssl_accepts_the_stamp_on_our_signature(stamped, authority, tmp_path):
    info = signer_info(stamped)
    (tmp_path / "data").write_bytes(info["signature"].native)
    (tmp_path / "token").write_bytes(info["unsigned_attrs"][0]["values"][0].dump())
    command = ["openssl", "ts", "-verify", "-data", "data", "-in", "token", "-token_in"]
    output = subprocess.check_output([*command, "-CAfile", authority.root], cwd=tmp_path)
    assert b"Verification: OK" in output


def test_signers_and_authorities_are_trusted_apart(either, authority):
    answer = verify(either, OURS.issuers + authority.identity.issuers, STRANGER.issuers)
    assert (answer["trusted"], answer["stamped_at"], answer["stamped_by"]) == (True, None, None)
    assert [each["trusted"] for each in answer["timestamps"]] == [False]
    assert "No authority that is trusted" in answer["summary"]

    answer = verify(either, (), [*OURS.issuers, authority.identity.certificate])
    assert (answer["intact"], answer["trusted"], answer["stamped_by"]) == (True, False, NAME)


def test_stamps_that_renew_one_another_with_validation_data(stamped, authority, tmp_path):
    with Authority(tmp_path, "Made-up archive") as archive:
        pdf = with_document_stamp(stamped, archive, validation_data=True)
        pdf = with_document_stamp(pdf, authority, validation_data=True)
    assert "/DSS" in PdfFileReader(BytesIO(pdf)).root
    answer = verify(pdf, OURS.issuers, archive.identity.issuers, recompute=True)
    assert (answer["trusted"], answer["recomputed"]["agrees"]) == (True, True)
    assert [(each["authority"], each["trusted"]) for each in answer["timestamps"]] == [
        (NAME, False),
        ("Made-up archive", True),
        (NAME, False),
    ]
    assert answer["stamped_by"] == "Made-up archive"


def test_a_stamp_whose_time_was_changed(either, said):
    year = datetime.fromisoformat(said(either)["stamped_at"]).year
    now, earlier = (f"\x18\x0f{each}".encode().hex().upper().encode() for each in (year, year - 1))
    assert either.count(now) == 1
    assert lends_nothing(said(either.replace(now, earlier)))


def test_a_signature_stamp_that_was_removed_swapped_or_added_to(stamped, said, authority):
    [ours] = signer_info(stamped)["unsigned_attrs"]
    anothers = signer_info(signed(timestamp_url=authority.url))["unsigned_attrs"]
    extra = cms.CMSAttribute({"type": "message_digest", "values": [b"Accept"]})
    assert said(with_attributes(stamped, [ours]))["intact"]
    for attributes in (None, anothers, [ours, extra]):
        answer = said(with_attributes(stamped, attributes))
        assert answer["condition"] == "changed"
        assert lends_nothing(answer)


def page(writer):
    reference = writer.root["/Pages"]["/Kids"].raw_get(0)
    writer.mark_update(reference)
    return reference.get_object()


def stamp_field(writer):
    return writer.root["/AcroForm"]["/Fields"][-1]


def dictionary(**entries):
    return generic.DictionaryObject({pdf_name(f"/{key}"): each for key, each in entries.items()})


def box():
    return generic.ArrayObject(map(generic.NumberObject, (0, 0, 600, 800)))


def paint(writer):
    return writer.add_object(generic.StreamObject(stream_data=b"1 g 0 0 600 800 re f"))


def script():
    return dictionary(S=pdf_name("/JavaScript"), JS=pdf_string("app.alert('Accept')"))


def replace_stream(writer, reference):
    writer.objects[0, reference.idnum] = generic.StreamObject(stream_data=b"{}")


def annotate(writer):
    note = dictionary(Subtype=pdf_name("/FreeText"), Rect=box(), Contents=pdf_string("Accept"))
    page(writer)["/Annots"].append(writer.add_object(note))


def attach(writer):
    data = embed.EmbeddedFileObject.from_file_data(writer, data=b"Accept")
    embed.embed_file(writer, embed.FileSpec(file_spec_string="z.txt", embedded_data=data))


def add_text_field(writer):
    field = dictionary(FT=pdf_name("/Tx"), T=pdf_string("Verdict"), V=pdf_string("Accept"))
    writer.root["/AcroForm"]["/Fields"].append(writer.add_object(field))


def show_the_signature(writer):
    reference = writer.root["/AcroForm"]["/Fields"].raw_get(0)
    reference.get_object().update(dictionary(Rect=box(), AP=dictionary(N=paint(writer))))
    writer.mark_update(reference)


def intent(writer):
    """Moved to an object of its own."""
    intents = writer.root["/OutputIntents"]
    intents[0] = writer.add_object(intents[0])
    writer.update_root()
    return intents[0]


def change_the_mark(writer):
    writer.root["/StayringSeal"]["/Draft"] = generic.BooleanObject(True)
    writer.update_root()


EDITS = {
    "page content": lambda w: replace_stream(w, page(w).raw_get("/Contents")),
    "page painted over": lambda w: page(w).update(dictionary(Contents=paint(w))),
    "page added": lambda w: w.insert_page(dictionary(Type=pdf_name("/Page"), MediaBox=box())),
    "annotation": annotate,
    "attachment added": attach,
    "inputs": lambda w: replace_stream(w, w.root["/AF"][0]["/EF"].raw_get("/F")),
    "text field": add_text_field,
    "empty signature field": lambda w: fields.append_signature_field(w, fields.SigFieldSpec("X")),
    "form": lambda w: w.root["/AcroForm"].update(dictionary(XFA=pdf_string("<xdp/>"))),
    "visible signature": show_the_signature,
    "visible stamp": lambda w: stamp_field(w).update(dictionary(Rect=box())),
    "stamp that paints": lambda w: stamp_field(w).update(dictionary(AP=dictionary(N=paint(w)))),
    "stamp with a script": lambda w: stamp_field(w).update(dictionary(AA=dictionary(PO=script()))),
    "title": lambda w: setattr(w.document_meta, "title", "Accepted"),
    "draft mark": change_the_mark,
    "colours": lambda w: intent(w).update(dictionary(DestOutputProfile=paint(w))),
    "colour profile": lambda w: replace_stream(w, intent(w).raw_get("/DestOutputProfile")),
    "unused object": paint,
}


def test_a_stamp_as_pdfbox_writes_it(plain, authority, said):
    def blank(writer):
        intent(writer)
        nothing = writer.add_object(generic.StreamObject(stream_data=b"% Blank\n"))
        stamp_field(writer)["/AP"] = dictionary(N=nothing)

    assert said(with_document_stamp(plain, authority, blank))["stamped_by"] == NAME


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_in_the_same_update_as_a_stamp(plain, authority, said, edit):
    answer = said(with_document_stamp(plain, authority, EDITS[edit]))
    assert answer["condition"] == "appended"
    assert lends_nothing(answer)


def test_an_edit_before_or_after_a_stamp(plain, either, authority, said):
    last_lines = either[either.rindex(b"startxref") :]
    for pdf in (
        with_document_stamp(making.edited(plain), authority),
        making.edited(either),
        either + b"\n",
        either + b"Accept\n" + last_lines,
    ):
        assert said(pdf)["condition"] == "appended"
    assert said(making.signed_on_top(either, STRANGER))["condition"] == "signed_again"


def test_a_widget_that_a_second_update_takes_out_of_the_form(stamped, said):
    def updated(pdf, edit):
        edit(writer := IncrementalPdfFileWriter(BytesIO(pdf)))
        writer.write(output := BytesIO())
        return output.getvalue()

    def add(writer):
        fields.append_signature_field(writer, fields.SigFieldSpec("X", box=(0, 0, 600, 800)))

    def disown(writer):
        writer.root["/AcroForm"]["/Fields"].pop()
        writer.update_container(writer.root["/AcroForm"])
        writer.root["/DSS"] = writer.add_object(dictionary())
        writer.update_root()

    assert said(updated(updated(stamped, add), disown))["condition"] == "appended"


def test_an_object_that_the_index_leaves_out(plain, authority, said):
    pdf = with_document_stamp(plain, authority, validation_data=True)
    assert said(pdf)["intact"]
    end = pdf.rindex(b"startxref")
    hidden = re.search(rb"(?s)\d+ 0 obj.*?endobj\n", plain)[0]
    assert said(pdf[:end] + hidden + pdf[end:])["condition"] == "appended"


def test_a_report_costs_one_request(authority):
    before = authority.asked
    signed(timestamp_url=authority.url)
    assert authority.asked == before + 1


def forged(real, query):
    status, body = real(query)
    return status, body[:-1] + bytes([body[-1] ^ 1])


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (lambda real, query: (503, b""), "HTTP status 503"),
        (lambda real, query: (200, b"<html>"), "not a valid stamp"),
        (lambda real, query: real(b"nonsense"), "refused"),
        (forged, "not a valid stamp"),
        (lambda real, query: time.sleep(2), "within 1 seconds"),
    ],
)
def test_an_authority_that_gives_no_stamp(authority, monkeypatch, answer, reason):
    real = authority.answer
    monkeypatch.setattr(authority, "answer", lambda query: answer(real, query))
    monkeypatch.setattr(timestamps, "ANSWER_SECONDS", 1 if "within" in reason else 20)
    with pytest.raises(InputError, match=reason) as caught:
        signed(timestamp_url=authority.url.replace("//", "//owner:secret@") + "?key=secret")
    assert "secret" not in str(caught.value)


def test_an_authority_that_is_down():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="gave no time stamp: Cannot connect"):
            signed(timestamp_url=f"http://127.0.0.1:{closed.getsockname()[1]}/")
