from core.errors import ConflictError
from plants.models import Unit
from stayring.web.plants.forms import UnitForm


def test_a_conflict_shows_the_stored_number_of_stay_vanes(monkeypatch):
    unit = Unit(name="G1", turbine="francis", part_count=12, version=2)
    monkeypatch.setattr(unit, "refresh_from_db", lambda: None)
    typed = {"name": "G1", "turbine": "francis", "count": "10", "version": "1"}
    form = UnitForm(typed, record=unit)
    assert form.is_valid()

    form.show_conflict(ConflictError("Somebody else changed G1 meanwhile."))

    assert form.errors["count"] == ["It is now stored as: 12"]
