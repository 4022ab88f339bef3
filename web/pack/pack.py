"""Put the engine, the page's code, the examples and the manual in one file.  Usage: pack.py BUILD_FOLDER PAGE"""

import base64
import gzip
import hashlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from licences import licences_page
from manual_html import Manual
from samples import ROOT, examples_page, groups_of, plan_samples

PAGE = ROOT / "web/page"


def bundled(entry: str) -> str:
    """Debian keeps CodeMirror where Node.js looks for it. tsconfig.json leads to its types, so is not read."""
    command = ["esbuild", str(PAGE / entry), "--bundle", "--minify", "--log-level=warning", "--tsconfig-raw={}"]
    environment = os.environ | {"NODE_PATH": "/usr/share/nodejs"}
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def script(text: str, attributes: str = "") -> str:
    for ending in ("</script", "<!--"):
        if ending in text.lower():
            sys.exit(f"{ending} would end the page's <script{attributes}> too soon")
    return f"<script{attributes}>{text}</script>\n"


def contents(build: Path) -> str:
    samples = plan_samples()
    groups = groups_of(samples)
    manual = Manual(samples)
    manual.add("examples", examples_page(groups, samples))
    manual.add("licences", licences_page(build))
    whole = {
        "samples": samples | manual.examples,
        "groups": [{"title": title, "scripts": scripts} for title, scripts in groups.items()],
        "pages": manual.pages,
        "newScript": (PAGE / "new.plan").read_text(),
        "reportStyle": (ROOT / "stdlib/io/document/report.css").read_text(),
    }
    return json.dumps(whole, ensure_ascii=False).replace("<", "\\u003c")


def policy(code: str) -> str:
    """The browser itself then refuses any request, and any script but the page's own."""
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}' 'wasm-unsafe-eval'; worker-src blob:; "
        "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
    )


def version() -> str:
    return str(re.findall(r"project\(Accrue VERSION ([0-9.]+)", (ROOT / "CMakeLists.txt").read_text())[0])


def page(build: Path) -> str:
    engine = build / "engine/web/engine"
    program = base64.b64encode(gzip.compress(engine.with_suffix(".wasm").read_bytes(), mtime=0)).decode()
    code = bundled("main.ts")
    scripts = (
        script(contents(build), ' type="application/json" id="contents"')
        + script(engine.with_suffix(".js").read_text() + bundled("worker.ts"), ' type="text/plain" id="engine-worker"')
        + script(program, ' type="text/plain" id="engine-program"')
        + script(code)
    )
    frame = (PAGE / "page.html").read_text().replace("$policy", policy(code)).replace("$version", version())
    return frame.replace("<!-- style -->", f"<style>{bundled('page.css')}</style>").replace("<!-- scripts -->", scripts)


def main() -> None:
    build, output = map(Path, sys.argv[1:])
    text = page(build)
    output.parent.mkdir(exist_ok=True)
    output.write_text(text, encoding="utf-8")
    print(f"{output}: {output.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
