import pytest

from accounts.models import AuditEvent
from plants.services.locations import update_location
from reports.audit.visibility import events_visible_to


def test_a_change_is_recorded_with_who_why_before_and_after(cast, location):
    values = {"thickness_mm": 48.0, "zone": "A"}
    update_location(actor=cast.engineer, location=location, values=values, reason="Measured")

    event = AuditEvent.objects.first()
    assert (event.action, event.actor, event.reason) == (
        "location.changed",
        cast.engineer,
        "Measured",
    )
    assert event.changes == {"thickness_mm": [50.0, 48.0]}


def test_each_event_is_sealed_with_the_one_before(cast, log_crack):
    log_crack(length_mm=12.5, paris_c=1e-12, remarks="å σ")

    seal = ""
    chain = AuditEvent.objects.filter(organisation=cast.owner).order_by("sequence")
    for number, event in enumerate(chain, start=1):
        assert (event.sequence, event.seal) == (number, event.seal_after(seal))
        previous, seal = seal, event.seal
    event.reason = "Tampered with"
    assert event.seal_after(previous) != seal


def test_history_is_seen_only_with_its_plant(cast, unit):
    assert not events_visible_to(cast.outsider).filter(organisation=cast.owner).exists()
    seen = set(events_visible_to(cast.inspector).values_list("subject_type", flat=True))
    assert seen == {"organisation", "plant", "unit"}


def test_records_are_never_deleted(unit):
    with pytest.raises(TypeError):
        unit.delete()
