"""Retakes the README's pictures from a fresh demo, whose data is all made up.

From the project's root, with Chromium installed: `.venv/bin/python -m docs.screenshots.take`
"""

import re
import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.service import Service

FOLDER = Path(__file__).parent
DESKTOP, TABLET = (1320, 1200), (800, 727)


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        Service(Path(folder)) as service,
        sync_playwright() as playwright,
    ):
        printed = service.spawn("demo", "--port", "0").output
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        page = playwright.chromium.launch(executable_path=program).new_page(locale="en-GB")
        page.goto(service.url)
        page.get_by_label("Username").fill("engineer")
        page.get_by_label("Password").fill(re.findall(r"Password: (\S+)", printed)[0])
        page.get_by_role("button", name="Sign in").click()
        take(page, "fleet", (1100, 1000))
        page.get_by_role("link", name="G1", exact=True).click()
        take(page, "unit", DESKTOP)
        page.get_by_role("link", name="Finding 1 has open work").click()
        take(page, "finding", (1210, 1100))
        page.goto(f"{page.url}verdict/")
        take(page, "verdict", TABLET)


def take(page: Page, name: str, size: tuple[int, int]) -> None:
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(dither=Image.Dither.NONE).save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
