"""Easings with their units and edits, in a number of queries that does not grow with them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from accounts.models import AuditEvent
from assessments.models import Easing
from assessments.oversight.easings.recording import events_numbered
from plants.models import Unit


@dataclass(frozen=True, slots=True)
class Entry:
    easing: Easing
    unit: Unit
    #: Whoever may see an easing may see its edits, even those of the owner's steels.
    edits: list[AuditEvent]


def entries(easings: Iterable[Easing]) -> list[Entry]:
    listed = list(easings)
    units = Unit.objects.select_related("plant").in_bulk({each.subject_id for each in listed})
    numbers = defaultdict(set)
    for each in listed:
        numbers[each.organisation_id].update(each.edit_sequences)
    events = events_numbered(numbers)
    return [
        Entry(
            each,
            units[each.subject_id],
            [events[each.organisation_id, number] for number in each.edit_sequences],
        )
        for each in listed
    ]
