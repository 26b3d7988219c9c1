"""What may follow the signed bytes: document time stamps and their validation data, and no more.

Anybody can append a stamp, so nothing in such an update is believed on the stamp's account.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from typing import Any

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.metadata.xmp_xml import meta_from_xmp, parse_xmp
from pyhanko.pdf_utils.reader import HistoricalResolver, PdfFileReader
from pyhanko.sign import diff_analysis as diff
from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel

from reports.signing import envelope


class _MovedEntries(diff.WhitelistRule):
    """Allows what PDFBox does: moving the catalogue's array entries into objects of their own."""

    def apply(
        self, old: HistoricalResolver, new: HistoricalResolver
    ) -> Iterator[diff.ReferenceUpdate]:
        if self._intents(old) != self._intents(new):
            raise diff.SuspiciousModification("The colours were changed.")
        for key in {"/OutputIntents", "/Extensions"} & new.root.keys():
            moved = new.collect_dependencies(new.root.raw_get(key), old.revision + 1)
            yield from map(diff.ReferenceUpdate, filter(old.is_ref_unassignable, moved))

    @staticmethod
    def _intents(revision: HistoricalResolver) -> list[generic.PdfObject]:
        return [each.get_object() for each in _entry(revision.root, "/OutputIntents")]


_LTA = diff.ModificationLevel.LTA_UPDATES
#: Unlike pyHanko's default, this refuses filled forms, and objects that nothing refers to.
_POLICY = diff.StandardDiffPolicy(
    global_rules=[
        diff.CatalogModificationRule(
            {"/AcroForm", "/DSS", "/Extensions", "/Metadata", "/OutputIntents", "/Version"}
        ),
        _MovedEntries().as_qualified(_LTA),
        diff.DocInfoRule().as_qualified(_LTA),
        diff.DSSCompareRule().as_qualified(_LTA),
        diff.MetadataUpdateRule().as_qualified(_LTA),
        diff.ObjectStreamRule().as_qualified(_LTA),
        diff.XrefStreamRule().as_qualified(_LTA),
    ],
    form_rule=diff.FormUpdatingRule(
        [diff.SigFieldCreationRule(), diff.SigFieldModificationRule()],
        # Many programs add a default font, which a form without text fields never uses.
        ignored_acroform_keys={"/Fields", "/DA", "/DR"},
    ),
    ignore_orphaned_objects=False,
)
#: A field with any other key could run a script, or hold further widgets.
_FIELD_KEYS = {"/Type", "/Subtype", "/FT", "/T", "/TU", "/V", "/F", "/Ff", "/P", "/Rect", "/AP"}
#: This is loose, since viewers differ in what they take for the start of an object.
_ANY_OBJECT_START = re.compile(rb"(?:[\d\s\0]{2}|[\r\n])obj\b")
_OBJECT_START = re.compile(rb"\s*\d+\s+\d+\s+obj\b")
_ENDINGS = (b"%%EOF", b"%%EOF\n", b"%%EOF\r", b"%%EOF\r\n")


def document_timestamps(
    content: bytes, signed: PdfFileReader, length: int
) -> list[EmbeddedPdfSignature]:
    """The unchecked time stamps that follow the first `length` bytes, which `signed` reads.

    Raises SuspiciousModification if anything else follows.
    """
    whole = PdfFileReader(BytesIO(content))
    [signature] = whole.embedded_regular_signatures
    # Every later signature must hold as a time stamp, whatever it calls itself.
    stamps = whole.embedded_signatures[len(signed.embedded_signatures) :]
    signature.compute_integrity_info(_POLICY)
    if not (
        signature.byte_range == signed.embedded_regular_signatures[0].byte_range
        and isinstance(signature.diff_result, diff.DiffResult)
        and (stamps or whole.root.get("/DSS") != signed.root.get("/DSS"))
        and _has_no_other_widgets(whole, signed)
        and all(_is_unseen(each.sig_field) and _covers(each, content, length) for each in stamps)
        and _description(whole) == _description(signed)
        and _hides_nothing(content, signature, length)
    ):
        raise diff.SuspiciousModification("More than time stamps was appended.")
    return list(stamps)


def _entry(dictionary: generic.DictionaryObject, key: str) -> Any:
    """A dictionary's entry, or an empty one. Unlike pyHanko's `get`, it follows a reference."""
    return dictionary.get(key, generic.DictionaryObject()).get_object()


def _has_no_other_widgets(whole: PdfFileReader, signed: PdfFileReader) -> bool:
    """Whether only signatures were added. pyHanko misses a widget that a later update disowns."""
    signatures = {each.sig_field.container_ref.idnum for each in whole.embedded_signatures}
    added = _annotations(whole.root["/Pages"]) - _annotations(signed.root["/Pages"])
    return added | _numbers(whole.root["/AcroForm"]["/Fields"]) == signatures


def _annotations(node: generic.DictionaryObject) -> set[int]:
    """The object numbers of the annotations on a page, or on all pages below a node."""
    below = (_annotations(kid.get_object()) for kid in _entry(node, "/Kids"))
    return _numbers(_entry(node, "/Annots")).union(*below)


def _numbers(references: generic.ArrayObject) -> set[int]:
    return {each.idnum for each in references}


def _is_unseen(field: generic.DictionaryObject) -> bool:
    left, bottom, right, top = field["/Rect"]
    appearances = _entry(field, "/AP").values()
    return (
        field.keys() <= _FIELD_KEYS
        and (left, bottom) == (right, top)
        and not any(re.sub(rb"%[^\r\n]*|\s", b"", each.get_object().data) for each in appearances)
    )


def _covers(stamp: EmbeddedPdfSignature, content: bytes, length: int) -> bool:
    return (
        length < (envelope.signed_length(content, stamp.byte_range) or 0) <= len(content)
        and stamp.evaluate_signature_coverage() >= SignatureCoverageLevel.ENTIRE_REVISION
    )


def _description(reader: PdfFileReader) -> object:
    """The title and the like, less what every program rewrites as it saves."""
    info = _entry(reader.trailer_view, "/Info")
    kept = {key: info[key] for key in info.keys() - {"/ModDate", "/Producer"}}
    if "/Metadata" not in reader.root:
        return kept
    xmp = meta_from_xmp(parse_xmp(BytesIO(reader.root["/Metadata"].data)))
    return kept, replace(xmp, last_modified=None)


def _hides_nothing(content: bytes, signature: EmbeddedPdfSignature, length: int) -> bool:
    """Whether the index lists every appended object. A viewer's repair would find any others."""
    index = signature.reader.xrefs
    updates = range(signature.signed_revision + 1, index.total_revisions)
    listed = set()
    for update in updates:
        for reference in index.explicit_refs_in_revision(update):
            offset = index.get_historical_ref(reference, update)
            if isinstance(offset, int) and (start := _OBJECT_START.match(content, offset)):
                listed.add(start.end())
    return (
        all(each.end() in listed for each in _ANY_OBJECT_START.finditer(content, length))
        and content.count(b"%%EOF", length) == len(updates)
        and content.endswith(_ENDINGS)
    )
