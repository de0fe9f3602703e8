"""`python -m docs.screenshots URL` takes the manual's pictures from a running `sverka demo`. It needs `chromium`."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).parent


def take_pictures(page: Page, url: str, language: str) -> None:
    def take(name: str, when: str) -> None:
        page.locator(when).first.wait_for()
        if page.locator(".map").count():
            page.locator(".map .land").first.wait_for(state="attached")
        page.mouse.move(0, 0)
        page.screenshot(path=DOCS / "images" / f"{name}.{language}.png", full_page=True)

    page.goto(f"{url}/?q=Nowgorod&lang={language}")
    take("search", "main .score")
    page.goto(f"{url}/ui/lists")
    page.locator("input[type=file]").set_input_files(DOCS / "cataloguer" / "places.csv")
    take("columns", "main select")
    page.locator("main form button").first.click()
    take("review", ".rows .candidate")


with sync_playwright() as playwright, playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser:
    for language in ("en", "ru"):
        take_pictures(browser.new_page(viewport={"width": 960, "height": 420}), sys.argv[1], language)
