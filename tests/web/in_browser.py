"""Open dist/accrue.html from the disk in Chromium. A network request or a console error fails the test."""

import re
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "dist/accrue.html"
LAPTOP = {"width": 1280, "height": 640}
# For the helpers that write workbooks.
sys.path.append(str(ROOT / "tests/command"))
# A bound on a hang, not a measure of speed.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


def golden_figure(name, golden="county.out"):
    return re.search(rf"{name}\s+([\d,.]+)", (ROOT / "plans" / golden).read_text())[1]


class InBrowser(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        playwright = cls.enterClassContext(sync_playwright())
        cls.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-sandbox"])
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.faults = []
        self.context = self.browser.new_context(viewport=LAPTOP, offline=True)
        self.addCleanup(self.context.close)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("request", self.note_request)
        self.context.on("console", lambda said: said.type == "error" and self.faults.append(said.text))
        self.context.on("weberror", lambda fault: self.faults.append(str(fault.error)))
        self.page = self.open_page()

    def tearDown(self):
        self.assertEqual(self.faults, [])

    def note_request(self, request):
        if not request.url.startswith((self.opened, "blob:", "data:")):
            self.faults.append(f"a request for {request.url}")

    def open_page(self, file=PAGE):
        self.opened = file.as_uri()
        page = self.context.new_page()
        page.goto(self.opened)
        self.await_check(page)
        return page

    def reload(self):
        self.page.reload()
        self.await_check(self.page)

    def await_check(self, page):
        expect(page.locator("#verdict")).to_have_text(re.compile("found|warning"))
        expect(page.locator("#problems")).not_to_contain_text("could not be checked")

    def script(self, page=None):
        return (page or self.page).evaluate("document.querySelector('#editor .CodeMirror').CodeMirror.getValue()")

    def write(self, script):
        self.page.locator("#editor .CodeMirror-scroll").click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.insert_text(script)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    @property
    def shown(self):
        return self.page.locator("#shown #results")

    def ended(self):
        """The status, once the work is over."""
        expect(self.page.locator("#run")).to_be_enabled()
        return self.page.locator("#status").inner_text()

    def run_script(self, script=None, status="^Finished in [\\d.]+ s$"):
        if script is not None:
            self.write(script)
        self.press("Run")
        self.assertRegex(self.ended(), status, self.shown.inner_text())
        return self.shown.inner_text()

    def ask(self, question):
        self.page.locator("#prompt .CodeMirror").click()
        self.page.keyboard.insert_text(question)
        self.page.keyboard.press("Enter")
        expect(self.shown.locator("pre.question").last).to_have_text(f"> {question}")
        self.ended()
        return self.shown.inner_text().rpartition(f"> {question}")[2].strip()

    def drop(self, *files, onto="#editor"):
        """As the operating system does it, through the browser's own handling of a drag."""
        box = self.page.locator(onto).bounding_box()
        data = {"items": [], "files": [str(file) for file in files], "dragOperationsMask": 1}
        session = self.context.new_cdp_session(self.page)
        for step in ("dragEnter", "dragOver", "drop"):
            session.send(
                "Input.dispatchDragEvent", {"type": step, "x": box["x"] + 90, "y": box["y"] + 20, "data": data}
            )

    def add(self, file):
        self.drop(file)
        expect(self.page.locator("#files li", has_text=file.name)).to_contain_text(re.compile("[kM]B"))

    def file(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def download(self, button):
        with self.page.expect_download() as coming:
            self.press(button)
        file = self.folder / "downloads" / coming.value.suggested_filename
        coming.value.save_as(file)
        return file
