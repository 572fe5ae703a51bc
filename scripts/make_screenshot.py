"""Make `docs/images/report.png`, the top of the report of `hubopt solve turkey`. It needs Chromium."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import hubopt

TARGET = Path(__file__).parent.parent / "docs" / "images" / "report.png"
WIDTH = 1280


def main() -> None:
    frontier = hubopt.solve(hubopt.Problem(hubopt.read_network("turkey")))
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.html"
        hubopt.write_report(frontier, report)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-lcd-text"]
        )
        page = browser.new_page(
            viewport={"width": WIDTH, "height": 900}, device_scale_factor=1.5, offline=True
        )
        page.goto(report.as_uri())
        height = page.evaluate("document.querySelector('.explorer').getBoundingClientRect().bottom") + 24
        picture = page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": height})
    TARGET.parent.mkdir(parents=True, exist_ok=True)
    Image.open(io.BytesIO(picture)).save(TARGET, optimize=True)


if __name__ == "__main__":
    main()
