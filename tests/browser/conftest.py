"""The system's Chromium, and pages in it at a desktop's and a tablet's size."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.servers import require

SCREENS = {
    "desktop": {"viewport": {"width": 1366, "height": 850}},
    "tablet": {"viewport": {"width": 800, "height": 1180}, "has_touch": True},
}


# Playwright runs an event loop, which Django's tests must not meet, so it ends with each module.
@pytest.fixture(scope="module")
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    require(program, "Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture(params=SCREENS)
def page(chromium, request):
    """Fails the test on a script's error, or on anything that the security policy blocks."""
    context = chromium.new_context(**SCREENS[request.param])
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda line: "Security Policy" in line.text and errors.append(line.text))
    yield page
    context.close()
    assert not errors
