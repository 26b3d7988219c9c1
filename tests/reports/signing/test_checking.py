import random
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from pyhanko.pdf_utils.reader import PdfFileReader

from reports.signing.certificates import fingerprint
from reports.signing.verification import verify
from tabular.faults import InputError
from tests.reports.signing import making
from tests.reports.signing.making import NAME, NAMESAKE, OURS, STRANGER, signed


@pytest.fixture(scope="module")
def pdf():
    return signed()


def said(content, trusted=OURS.issuers):
    answer = verify(content, trusted)
    return answer["condition"], answer["intact"], answer["trusted"], answer["signer"]


def test_our_report_is_intact_and_trusted(pdf):
    answer = verify(pdf, OURS.issuers)
    assert said(pdf) == ("intact", True, True, NAME)
    assert answer["fingerprint"] == fingerprint(OURS.certificate)
    assert answer["trusted_by"] == fingerprint(OURS.issuers[0])
    assert answer["draft"] is False
    age = datetime.now(UTC) - datetime.fromisoformat(answer["signed_at"])
    assert timedelta(0) <= age < timedelta(hours=1)


@pytest.mark.parametrize("trusted", [(), STRANGER.issuers, NAMESAKE.issuers])
def test_intact_is_not_trusted(pdf, trusted):
    assert said(pdf, trusted) == ("intact", True, False, NAME)


def test_a_draft_says_so():
    answer = verify(signed(draft=True), OURS.issuers)
    assert answer["draft"] is True
    assert "draft" in answer["summary"]


def test_no_changed_byte_goes_unnoticed(pdf):
    _start, gap, after_gap, _rest = PdfFileReader(BytesIO(pdf)).embedded_signatures[0].byte_range
    assert said(pdf)[1]
    dice = random.Random(4)
    ends = [0, 1, 7, gap - 1, gap, after_gap - 2, after_gap - 1, after_gap, len(pdf) - 1]
    for offset in [*ends, *range(gap, gap + 130, 2), *dice.sample(range(len(pdf)), 200)]:
        byte = dice.choice([digit for digit in b"0123456789ABCDEFa" if digit != pdf[offset]])
        changed = pdf[:offset] + bytes([byte]) + pdf[offset + 1 :]
        assert said(changed)[1:3] == (False, False), offset


def test_a_changed_word_is_called_a_change(pdf):
    assert said(pdf.replace(b"Helvetica", b"Helvetika")) == ("changed", False, False, NAME)


@pytest.mark.parametrize("tail", [b"\n", b" ", b"\0", b"x" * 5000, b"% a remark\n"])
def test_trailing_bytes(pdf, tail):
    assert said(pdf + tail) == ("appended", False, False, NAME)


def test_an_appended_edit(pdf):
    assert said(making.edited(pdf)) == ("appended", False, False, NAME)


def test_signed_again_on_top(pdf):
    again = making.signed_on_top(pdf, STRANGER)
    assert said(again, OURS.issuers + STRANGER.issuers) == ("signed_again", False, False, NAME)
    assert verify(again, ())["later_signers"] == ["Made-up stranger"]


def test_stripped_and_signed_again_in_our_name(pdf):
    careless = making.stripped_and_signed(pdf, NAMESAKE, keep_mark=True)
    assert said(careless) == ("signed_again", False, False, NAME)
    for careful in (making.stripped_and_signed(pdf, NAMESAKE, keep_mark=False), signed(NAMESAKE)):
        assert said(careful) == ("intact", True, False, NAME)
        assert "not trusted" in verify(careful, OURS.issuers)["summary"]


def test_unsigned():
    assert said(making.unsigned()) == ("unsigned", False, False, None)


def test_truncated(pdf):
    assert said(pdf[: len(pdf) // 2]) == ("damaged", False, False, None)
    for length in [*range(8, len(pdf), 499), *range(len(pdf) - 8, len(pdf))]:
        assert said(pdf[:length])[1:3] == (False, False), length


@pytest.mark.parametrize("content", [b"", b"id,length_mm\n"])
def test_what_is_not_a_pdf_is_refused(content):
    with pytest.raises(InputError, match="not a PDF"):
        verify(content, ())


def test_an_ec_key_leaves_the_version_that_pdf_a_3_needs(pdf):
    assert pdf.startswith(b"%PDF-1.7\n")
