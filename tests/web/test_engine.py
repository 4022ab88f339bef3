"""The page's engine is held to the same golden files and `expect` lines as the native program."""

import base64
import re

from in_browser import PAGE, ROOT, InBrowser

# Starts the page's own worker and engine, as web/page/engine.ts does.
ACCRUE_TEST = """async ([files, paths]) => {
  const bytes = (letters) => Uint8Array.from(atob(letters), (letter) => letter.charCodeAt(0));
  const text = (id) => document.getElementById(id).textContent;
  const unpacked = new Blob([bytes(text("engine-program"))]).stream().pipeThrough(new DecompressionStream("gzip"));
  const worker = new Worker(URL.createObjectURL(new Blob([text("engine-worker")])));
  worker.postMessage({ program: await WebAssembly.compile(await new Response(unpacked).arrayBuffer()) });
  const disk = { folder: "", files: new Map(files.map(([path, letters]) => [path, new Blob([bytes(letters)])])) };
  worker.postMessage({ request: { kind: "test", paths }, disk });
  return new Promise((done) => {
    worker.onmessage = ({ data }) => data.kind !== "progress" && done(data.answer ?? data.message);
  });
}"""


class Engine(InBrowser):
    def accrue_test(self, paths, changes=None):
        found = [file for folder in ("plans", "tests", "bench/plans") for file in (ROOT / folder).rglob("*")]
        files = {str(file.relative_to(ROOT)): file.read_bytes() for file in found if file.is_file()} | (changes or {})
        letters = [[path, base64.b64encode(content).decode()] for path, content in files.items()]
        return self.page.evaluate(ACCRUE_TEST, [letters, paths])

    def assert_all_pass(self, paths, least):
        report = self.accrue_test(paths)
        counts = re.search(r"(\d+) passed, 0 failed\n$", report)
        self.assertTrue(counts, report)
        self.assertGreaterEqual(int(counts[1]), least)

    def test_every_plan_gives_its_golden_output(self):
        self.assert_all_pass(["plans"], len(list(ROOT.glob("plans/**/*.out"))))

    def test_the_scripts_of_the_test_suite_pass(self):
        self.assert_all_pass(["tests/scripts"], len(list(ROOT.glob("tests/scripts/**/*.out"))))

    def test_a_wrong_golden_file_fails(self):
        wrong = (ROOT / "plans/county.out").read_bytes().replace(b"1", b"2", 1)
        self.assertIn("0 passed, 1 failed", self.accrue_test(["plans/county.plan"], {"plans/county.out": wrong}))

    def test_the_file_is_at_most_15_mb(self):
        self.assertLessEqual(PAGE.stat().st_size, 15_000_000)
