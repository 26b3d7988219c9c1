import pytest
from django.core.exceptions import PermissionDenied

from accounts.models import AuditEvent
from plants.services.layouts import generate_locations
from plants.services.locations import create_location
from tabular.faults import InputError


def test_generating_is_bulk_audited_and_repeatable(cast, unit, django_assert_max_num_queries):
    with django_assert_max_num_queries(60):
        first = generate_locations(actor=cast.engineer, unit=unit, count=20)
    assert generate_locations(actor=cast.engineer, unit=unit, count=20) == first
    assert (
        unit.locations.count() == AuditEvent.objects.filter(subject_type="location").count() == 120
    )


def test_a_namesake_is_adopted_with_what_it_states(cast, unit):
    values = {"name": "Stay vane 1, upper middle", "zone": "A", "thickness_mm": 44.0}
    own = create_location(actor=cast.engineer, unit=unit, values=values)
    adopted = generate_locations(actor=cast.engineer, unit=unit, count=1)[1]
    assert (adopted.pk, adopted.zone, adopted.thickness_mm) == (own.pk, "A", 44)
    assert (adopted.site, adopted.component) == ("vane-1-upper-middle", "stay_vane")


def test_a_smaller_layout_discards_nothing(cast, unit):
    generate_locations(actor=cast.engineer, unit=unit, count=3)
    assert len(generate_locations(actor=cast.engineer, unit=unit, count=2)) == 12
    assert (unit.part_count, unit.locations.live().count()) == (2, 18)


def test_refusals_store_nothing(cast, unit):
    for count in (0, 41):
        with pytest.raises(InputError):
            generate_locations(actor=cast.engineer, unit=unit, count=count)
    with pytest.raises(PermissionDenied):
        generate_locations(actor=cast.inspector, unit=unit, count=2)
    assert not unit.locations.exists()
