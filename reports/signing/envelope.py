"""The bytes that a signature cannot cover: the gap in the file that holds the signature itself."""

import re
from collections.abc import Collection, Sequence

from asn1crypto import cms

_GAP = re.compile(rb"<(?:[0-9A-F]+|[0-9a-f]+)>")
_TIMESTAMP = "signature_time_stamp_token"


def signed_length(content: bytes, byte_range: Sequence[int]) -> int | None:
    """How far from the start the signature covers all but itself. None if it leaves more out."""
    start, gap, after_gap, rest = byte_range
    whole = start == 0 and _GAP.fullmatch(content, gap, after_gap)
    return after_gap + rest if whole else None


def is_as_sealed(gap: bytes, certificates: Collection[str], *, stamped: bool) -> bool:
    """Whether the parts of our own signature that it does not sign are as we write them.

    Time stamps may be added to it, but one that was `stamped` may not lose them.
    """
    info = cms.ContentInfo.load(gap)
    encoded, data = info.dump(), info["content"]
    [signer] = data["signer_infos"]
    added = {each["type"].native for each in signer["unsigned_attrs"]}
    carried = {each.chosen.sha256.hex(): each.chosen for each in data["certificates"]}
    digest, named = signer["digest_algorithm"], signer["sid"].chosen
    return (
        not any(gap[len(encoded) :])
        and carried.keys() == set(certificates)
        and named["issuer"].dump() in {each.issuer.dump() for each in carried.values()}
        and info["content_type"].native == "signed_data"
        and data["version"].native == signer["version"].native == "v1"
        and data["encap_content_info"].native == {"content_type": "data", "content": None}
        and [each.dump() for each in data["digest_algorithms"]] == [digest.dump()]
        and digest.native == {"algorithm": "sha256", "parameters": None}
        and signer["signature_algorithm"]["algorithm"].native in ("sha256_ecdsa", "sha256_rsa")
        and not data["crls"]
        and (added == {_TIMESTAMP} or not (added or stamped))
        and _is_der(encoded)
    )


def _is_der(encoded: bytes) -> bool:
    """Whether a signature is in DER, but for its time stamps, which authorities encode freely."""
    info = cms.ContentInfo.load(encoded)
    [signer] = info["content"]["signer_infos"]
    if signer["unsigned_attrs"]:
        del signer["unsigned_attrs"]
        encoded = info.dump()
    return bool(info.dump(force=True) == encoded)
