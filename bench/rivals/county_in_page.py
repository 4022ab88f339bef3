"""Value a census in the web page, in Chromium, as a user would.  Usage: county_in_page.py PAGE CENSUS"""

import re
import shutil
import sys
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

# From the press of Run until the results are on the page, by the page's own clock.
TIMED_RUN = """() => new Promise((done) => {
  const run = document.getElementById("run");
  const started = performance.now();
  run.click();
  new MutationObserver(() => done((performance.now() - started) / 1000)).observe(run, { attributes: true });
})"""


def main() -> None:
    file, census = map(Path, sys.argv[1:])
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-sandbox"]).new_page()
        started = time.perf_counter()
        page.goto(file.as_uri())
        page.wait_for_selector("#inputs input")
        print("opening", time.perf_counter() - started)
        with page.expect_file_chooser() as choosing:
            page.get_by_role("button", name="Add files").click()
        choosing.value.set_files(census)
        page.get_by_role("button", name="Use as members_file").click()
        # The page warms its engine as it opens, and that is over before a person has found a file and pressed Run.
        page.wait_for_timeout(3000)
        for run in ("first", "second"):
            print(run, page.evaluate(TIMED_RUN))
        shown = page.locator("#shown #results")
        expect(shown).to_contain_text(f"{census.name} (yours)")
        for name, figure in re.findall(r"(pv benefits|liability|normal cost)\s+([\d,.]+)", shown.inner_text()):
            print(name.replace(" ", "_"), figure.replace(",", ""))


if __name__ == "__main__":
    main()
