"""The audit trail's hash chain. No Django, so that a bundle is checked without a store."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import chain, pairwise
from typing import Any

#: What a digest covers, in order. Stored seals depend on this exact form.
SEALED = (
    *("schema", "organisation_id", "sequence", "created_at", "actor_id", "actor_name", "action"),
    *("subject_type", "subject_id", "subject_name", "plant_id", "unit_id", "finding_id"),
    *("changes", "reason"),
)

#: An event's `SEALED` keys and its `seal`; or, where it is withheld, `sequence`, `digest`, `seal`.
Link = Mapping[str, Any]


class Damage(StrEnum):
    CHANGED = "changed"
    REMOVED = "removed"
    INSERTED = "inserted"


@dataclass
class Walk:
    """A chain as far as it holds."""

    events: int = 0
    withheld: int = 0
    seal: str = ""
    #: Those of the wanted seals that it passed.
    found: set[str] = field(default_factory=set)
    damage: Damage | None = None
    sequence: int | None = None
    #: The damaged event, unless it is gone.
    link: Link | None = None


def digest_of(event: Link) -> str:
    content = [
        _without_number_types(event[key]) if key == "changes" else event[key] for key in SEALED
    ]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def seal_of(previous_seal: str, digest: str) -> str:
    return hashlib.sha256((previous_seal + digest).encode()).hexdigest()


def walk(links: Iterable[Link], wanted: frozenset[str] = frozenset()) -> Walk:
    """Follow one organisation's chain up to its first break."""
    state, earlier_seal = Walk(), ""
    previous: Link = {}
    for link, following in pairwise(chain(links, [{}])):
        number = state.events + 1
        stated = link.get("sequence")
        if stated == number and _holds(link, state.seal):
            earlier_seal, previous = state.seal, link
            state.events, state.seal = number, link["seal"]
            state.withheld += "digest" in link
            state.found |= wanted & {state.seal}
            continue
        # An insertion shows where the events after it, numbered as before, still hold.
        if isinstance(stated, int) and stated > number:
            state.damage, state.sequence = Damage.REMOVED, number
        elif previous and _holds({**link, "sequence": number - 1}, earlier_seal):
            state.damage, state.sequence, state.link = Damage.INSERTED, number - 1, previous
        elif _holds({**following, "sequence": number}, state.seal):
            state.damage, state.sequence, state.link = Damage.INSERTED, number, link
        else:
            state.damage, state.sequence, state.link = Damage.CHANGED, number, link
        break
    return state


def _holds(link: Link, previous_seal: str) -> bool:
    # No other keys: text beside a digest would pass for something that the chain vouches for.
    try:
        if link.keys() == {"sequence", "digest", "seal"}:
            return bool(link["seal"] == seal_of(previous_seal, link["digest"]))
        whole = link.keys() == {*SEALED, "seal"}
        return whole and link["seal"] == seal_of(previous_seal, digest_of(link))
    except (TypeError, ValueError):
        return False


def _without_number_types(value: object) -> object:
    """PostgreSQL's JSON hands 1e16 back as an integer and -0.0 as 0.0; the hash must not care."""
    return json.loads(json.dumps(value), parse_int=float, parse_float=lambda text: float(text) + 0)
