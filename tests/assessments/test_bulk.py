from datetime import date

import pytest

from assessments.bulk import insert
from plants.models import Location, Unit


def test_records_are_stored_as_they_are_over_several_statements(cast):
    units = [
        Unit(
            plant=cast.plant,
            name=f"G{number} 100%s'",
            turbine="francis",
            commissioned_on=date(1975, 3, 1) if number > 900 else None,
            head_m=number + 0.5,
            split_stay_ring=[True, False, None][number % 3],
        )
        for number in range(1200)
    ]
    locations = [Location(unit=unit, name=unit.name) for unit in units]
    insert(units)
    insert(locations)
    for records in (units, locations):
        model = type(records[0])
        names = [field.attname for field in model._meta.concrete_fields]
        assert list(model.objects.order_by("pk").values_list(*names)) == [
            tuple(getattr(record, name) for name in names) for record in records
        ]
    assert all(each.name == each.unit.name for each in Location.objects.select_related("unit"))


def test_a_reference_to_an_unsaved_record_is_not_dropped(cast):
    with pytest.raises(ValueError, match="not stored"):
        insert([Location(unit=Unit(plant=cast.plant))])
