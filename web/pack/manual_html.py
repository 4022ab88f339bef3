"""The manual as HTML, with links that stay inside the page and examples that it can run."""

import base64
import html
import posixpath
import re

from markdown_it import MarkdownIt
from markdown_it.token import Token
from samples import ROOT

PAGES = ("docs/*.md", "docs/reference/*.md", "plans/*/README.md", "stdlib/tables/README.md")


class Manual:
    def __init__(self, samples: dict[str, str]) -> None:
        self.pages: dict[str, dict[str, str]] = {}
        self.examples: dict[str, str] = {}
        paths = [file.relative_to(ROOT).as_posix() for pattern in PAGES for file in sorted(ROOT.glob(pattern))]
        self.known = {*paths, *samples}
        for path in paths:
            self.add(path, (ROOT / path).read_text())

    def add(self, path: str, text: str) -> None:
        markdown = MarkdownIt("commonmark").enable("table")
        tokens = markdown.parse(text)
        scripts: list[str] = []
        for token, following in zip(tokens, [*tokens[1:], tokens[0]], strict=True):
            if token.type == "heading_open":
                token.attrs["id"] = re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-")
            elif token.type == "fence":
                token.type, token.content = "html_block", self.block(path, token, scripts)
            elif token.type == "html_block":
                token.content = re.sub(r'src="([^"]+)"', lambda m: f'src="{picture(path, m[1])}"', token.content)
            self.redirect(path, token.children or [])
        title = re.findall(r"(?m)^# (.*)", text)[0]
        self.pages[path] = {"title": title, "html": markdown.renderer.render(tokens, markdown.options, {})}

    def block(self, path: str, fence: Token, scripts: list[str]) -> str:
        """tests/command/test_manual.py says what each kind of block is. The reference's are for the prompt."""
        kind, _, detail = fence.info.partition(" ")
        folder = f"manual/{posixpath.basename(path).removesuffix('.md')}"
        attributes = f'class="{kind}"'
        if kind == "csv":
            if self.examples.setdefault(f"{folder}/{detail}", fence.content) != fence.content:
                raise ValueError(f"{path} has two files called {detail}")
            attributes += f' title="{html.escape(detail)}"'
        elif kind == "accrue" and not path.startswith("docs/reference/"):
            scripts.append(f"{scripts[-1]}\n{fence.content}" if detail == "continued" else fence.content)
            name = f"{folder}/example_{len(scripts)}.plan"
            self.examples[name] = scripts[-1]
            attributes += f' data-script="{name}"'
        return f"<pre {attributes}>{html.escape(fence.content.rstrip())}</pre>"

    def redirect(self, path: str, inline: list[Token]) -> None:
        """A link to what the page does not hold, such as source code, is left as plain text."""
        for token in inline:
            if token.type == "image":
                token.attrs["src"] = picture(path, str(token.attrs["src"]))
            if token.type != "link_open":
                continue
            address = str(token.attrs.pop("href"))
            file, _, heading = address.partition("#")
            target = beside(path, file) if file else path
            if re.match("https?:", address):
                token.attrs.update(href=address, target="_blank", rel="noreferrer")
            elif target in self.known:
                token.attrs["href"] = f"#{target}:{heading}" if heading else f"#{target}"


def beside(page: str, name: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), name))


def picture(page: str, name: str) -> str:
    return "data:image/png;base64," + base64.b64encode((ROOT / beside(page, name)).read_bytes()).decode()
