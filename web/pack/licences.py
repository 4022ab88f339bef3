"""The notices of all that is built into the page, which must travel with it."""

from pathlib import Path

from samples import ROOT

# Within the build folder.
COMPILED = {
    "Emscripten": "emscripten/lib/emscripten-*/LICENSE",
    "musl": "emscripten/lib/emscripten-*/system/lib/libc/musl/COPYRIGHT",
    "libc++": "emscripten/lib/emscripten-*/system/lib/libcxx/LICENSE.TXT",
    "fmt": "sources/fmtlib/LICENSE*",
    "Highway": "sources/highway/LICENSE",
    "libmd": "sources/libmd/COPYING",
    "libolecf": "sources/libolecf/COPYING",
    "libxlsxwriter": "sources/libxlsxwriter/License.txt",
    "libzip": "sources/libzip/LICENSE",
    "pugixml": "sources/pugixml/LICENSE.md",
    "zlib": "sources/zlib/LICENSE",
}
# By Debian's package. Boost's licence asks for no notice with compiled code.
PACKAGED = {
    "CLI11": "libcli11-dev",
    "CodeMirror": "libjs-codemirror",
    "fast_float": "libfast-float-dev",
    "JSON for Modern C++": "nlohmann-json3-dev",
    "KISS FFT": "libkissfft-dev",
    "PEGTL": "tao-pegtl-dev",
    "Random123": "librandom123-dev",
}
OPENING = """# Licences

The built-in tables are their publishers' figures, [credited one by one](stdlib/tables/README.md).
libolecf, which reads .xls workbooks, is under the GNU LGPL. `scripts/web`, in Accrue's source, fetches its source and
builds this page again, with any changes that you make to it."""


def licences_page(build: Path) -> str:
    """As Markdown."""
    files = {"Accrue": ROOT / "LICENSE"}
    files |= {name: next(build.glob(pattern)) for name, pattern in COMPILED.items()}
    files |= {name: Path("/usr/share/doc", package, "copyright") for name, package in PACKAGED.items()}
    notices = [f"## {name}\n\n````text\n{file.read_text(errors='replace')}\n````" for name, file in files.items()]
    return "\n\n".join([OPENING, *notices])
