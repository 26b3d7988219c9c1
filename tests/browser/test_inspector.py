from datetime import date, timedelta

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.steps import open_inspection, save_size, tap_on_the_drawing


@pytest.fixture
def inspector(person, plant_service, unused_units):
    """On the page of an inspection that began three days ago."""
    person.sign_in(plant_service, "inspector")
    person.unit = unused_units["sound"].pop()
    person.follow(person.unit)
    person.follow("Start an inspection")
    today = date.fromisoformat(person.field("First day").input_value())
    person.first_day = today - timedelta(days=3)
    open_inspection(person, person.first_day)
    return person


def test_one_crack_is_ground_out_and_another_welded(inspector, tmp_path):
    grind_out_in_two_passes(inspector, tmp_path / "crack.jpg")
    inspector.follow("Back to the inspection")
    weld_and_test_again(inspector)
    inspector.follow("Back to the inspection")

    inspector.sees("Findings in this inspection (2)", "2 of 24 locations covered")
    inspector.follow("Complete")
    inspector.sees("It cannot be completed yet")
    inspector.follow("Back to the inspection")
    inspector.fill({"Which locations": "All that remain"})
    inspector.press("Mark clean")
    inspector.sees("24 of 24 locations covered")
    inspector.follow("Complete")
    inspector.press("Complete the inspection")
    inspector.sees("the interval has restarted")

    inspector.follow(inspector.unit)
    inspector.sees_status("Clear")


def grind_out_in_two_passes(inspector, photo):
    Image.linear_gradient("L").save(photo)
    tap_on_the_drawing(inspector, 1, "upper inlet")
    inspector.field("Photos").set_input_files(photo)
    save_size(inspector, "12,5", 3)
    inspector.sees_verdict("Grind")
    inspector.sees_fact("Length", "12.5 mm")
    inspector.sees_fact("Grind no deeper than", "18 mm")
    expect(inspector.page.get_by_role("img", name="crack.jpg")).not_to_have_js_property(
        "naturalWidth", 0
    )

    inspector.follow("Record grinding")
    save_size(inspector, 20, 3, "Still indicating")
    inspector.sees_verdict("Grind")
    inspector.follow("Record grinding")
    save_size(inspector, 28, "4,5", "Polished and clean")
    inspector.sees_verdict("Follow up")


def weld_and_test_again(inspector):
    tap_on_the_drawing(inspector, 3, "lower outlet")
    inspector.tap(inspector.page.get_by_text("More", exact=True))
    inspector.fill({"Inspected": inspector.first_day})
    save_size(inspector, 85, 7)
    inspector.sees_verdict("Weld repair")

    inspector.follow("Record a weld")
    inspector.fill(
        {
            "Welder": "Made-up welder",
            "Welding procedure": "WPS-12",
            "Welded on": inspector.first_day,
        }
    )
    inspector.press("Save")
    inspector.sees_verdict("Waiting for its re-test")
    inspector.follow("Re-test the weld")
    inspector.fill({"Clean": True})
    inspector.press("Save")
    inspector.sees_verdict("Follow up")


@pytest.mark.parametrize("page", ["tablet"], indirect=True)
def test_a_save_offline_loses_nothing_and_a_double_tap_makes_one_finding(inspector):
    page = inspector.page
    tap_on_the_drawing(inspector, 2, "upper inlet")
    page.context.set_offline(True)
    inspector.fill({"Length (mm)": "12,5"})
    inspector.tap(inspector.button("Save"))
    expect(page.get_by_role("alert")).to_contain_text("No answer from the server")
    expect(page.get_by_role("alert")).to_be_in_viewport()
    expect(inspector.field("Length (mm)")).to_have_value("12,5")
    inspector.look()

    page.context.set_offline(False)
    with inspector.next_page():
        inspector.button("Save").dblclick()
    inspector.sees_fact("Length", "12.5 mm")
    inspector.follow("Back to the inspection")
    inspector.sees("Findings in this inspection (1)")


@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_a_finding_is_logged_by_keyboard_alone(inspector):
    keyboard = inspector.page.keyboard
    for name in ("Log a finding", "Stay vane 1, lower inlet"):
        inspector.tab_to(inspector.link(name))
        with inspector.next_page():
            keyboard.press("Enter")
    inspector.tab_to(inspector.field("Length (mm)"))
    keyboard.type("38")
    inspector.sees("Not saved yet.")
    inspector.sees_verdict("Grind")
    inspector.look()
    with inspector.next_page():
        keyboard.press("Enter")
    inspector.sees("Finding 1 at Stay vane 1, lower inlet")
