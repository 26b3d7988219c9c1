import pytest
from playwright.sync_api import expect


def become(person, service, username):
    person.page.context.clear_cookies()
    person.sign_in(service, username)


def approve_and_issue(person, service):
    """From the draft's page. Returns the address of the issued report, once its PDF is ready."""
    address = person.page.url
    become(person, service, "engineer")
    person.page.goto(address)
    for step in ("Approve", "Issue"):
        expect(person.link("Download the PDF")).to_be_visible(timeout=30_000)
        person.follow(step)
        person.press(step)
    expect(person.link("Download the PDF")).to_be_visible(timeout=30_000)
    return address


def rule(person, service, unit, ruling, message):
    become(person, service, "regulator")
    person.follow("Oversight")
    with person.next_page():
        person.tap(person.page.get_by_role("row").filter(has_text=unit).get_by_role("link"))
    person.follow("Comment, accept or return")
    person.fill({ruling: True, "Message": message})
    person.press("Send")


@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_from_a_draft_through_a_return_to_an_accepted_revision(person, plant_service, unused_units):
    unit = unused_units["cracked"].pop()
    person.sign_in(plant_service, "planner")
    person.follow(unit)
    person.press("Draft a report")
    first = approve_and_issue(person, plant_service)

    rule(person, plant_service, unit, "Return the report", "Say when finding 1 is ground out.")
    person.sees("regulator returned the report")

    become(person, plant_service, "planner")
    person.page.goto(first)
    person.follow("Answer")
    person.fill({"Message": "In the spring outage."})
    person.press("Send")
    person.follow("Revise")
    person.fill({"What changed, and why": "The grinding has a date."})
    person.press("Draft a revision")
    approve_and_issue(person, plant_service)

    rule(person, plant_service, unit, "Accept the report", "")
    person.sees("rev. 1", "In the spring outage.", "regulator accepted the report")
    person.page.goto(first)
    person.sees("Superseded by")
    with person.page.expect_download() as download:
        person.tap(person.link("Download the PDF"))
    assert plant_service.json("verify", download.value.path())["intact"] is True
