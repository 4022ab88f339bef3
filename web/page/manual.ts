// The right-hand pane: the results, or a page of the manual. An address is `#PAGE:HEADING`, so Back works.
import CodeMirror from "codemirror";
import "codemirror/addon/runmode/runmode";
import { contents, samples } from "./contents";
import { button, byId, counted, download, make } from "./dom";
import { isScript, nameOf } from "./paths";

export const RESULTS = "results";
const MOST_FOUND = 40;
const FOR_PROGRAMMERS = /^(docs\/(architecture|performance|testing)|licences)/;

interface Passage {
  address: string;
  page: string;
  heading: string;
  text: string;
}

/** The manual in pieces, a heading to each. */
function passages(): Passage[] {
  const found: Passage[] = [];
  for (const [path, { title, html }] of Object.entries(contents.pages)) {
    for (const part of new DOMParser().parseFromString(html, "text/html").body.children) {
      const last = found.at(-1);
      if (part.id) found.push({ address: `${path}:${part.id}`, page: title, heading: part.textContent, text: "" });
      else if (last) last.text += ` ${part.textContent}`;
    }
  }
  return found;
}

export class Manual {
  private readonly page = byId("page");
  private passages?: Passage[];
  private shown = "";

  constructor(
    private readonly open: (script: string, run: boolean) => void,
    private readonly ask: (text: string) => void,
  ) {
    addEventListener("click", (event) => {
      const address = (event.target as Element).closest?.("a")?.getAttribute("href");
      if (!address?.startsWith("#")) return;
      event.preventDefault();
      this.go(address.slice(1));
    });
    addEventListener("popstate", () => this.show(location.hash.slice(1)));
    const search = byId<HTMLInputElement>("search");
    search.oninput = () => this.search(search.value);
    this.show(location.hash.slice(1));
  }

  /** To a page, or to a sample: a script opens, and data is downloaded. */
  go(address: string): void {
    const sample = samples.get(address);
    if (sample === undefined) {
      if (address !== (location.hash.slice(1) || RESULTS)) history.pushState(null, "", `#${address}`);
      this.show(address);
    } else if (isScript(address)) this.open(address, false);
    else download(nameOf(address), sample);
  }

  private reveal(path: string): void {
    const isResults = path === RESULTS;
    byId("work").hidden = !isResults;
    this.page.hidden = isResults;
    const links = [...byId("panes").querySelectorAll("a")];
    const section = path.startsWith("docs/reference/") ? "docs/reference/README.md" : path;
    const current = links.find(({ hash }) => hash === `#${section}`) ?? byId("to-manual");
    for (const link of links) link.ariaCurrent = link === current ? "page" : null;
  }

  private show(address: string): void {
    const [path = "", heading] = address.split(":");
    const page = Object.hasOwn(contents.pages, path) ? contents.pages[path] : undefined;
    this.reveal(page ? path : RESULTS);
    if (!page) return;
    if (this.shown !== path) {
      this.page.innerHTML = page.html;
      this.page.scrollTop = 0;
      for (const example of this.page.querySelectorAll<HTMLElement>("pre.accrue")) this.enliven(example);
    }
    this.shown = path;
    if (heading) this.page.querySelector(`[id="${CSS.escape(heading)}"]`)?.scrollIntoView();
    this.page.focus({ preventScroll: true });
  }

  private enliven(example: HTMLElement): void {
    const text = example.textContent;
    const { script } = example.dataset;
    CodeMirror.runMode(text, "accrue", example);
    example.classList.add("cm-s-default");
    example.after(
      script
        ? button("Open and run this example", () => this.open(script, true))
        : button("Try this at the prompt", () => this.ask(text)),
    );
  }

  private search(typed: string): void {
    const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length === 0) return;
    this.passages ??= passages();
    const score = ({ address, heading, text }: Passage): number => {
      const [title, body] = [heading.toLowerCase(), text.toLowerCase()];
      const hits = words.map((word) => (title.includes(word) ? 10 : 0) + Math.min(5, body.split(word).length - 1));
      const phrase = words.join(" ");
      if (hits.includes(0)) return 0;
      if (FOR_PROGRAMMERS.test(address)) return 0.5;
      return hits.reduce((a, b) => a + b) + (title === phrase ? 50 : 0) + (body.includes(phrase) ? 8 : 0);
    };
    const found = this.passages.filter((passage) => score(passage) > 0).sort((a, b) => score(b) - score(a));
    const item = ({ address, page, heading, text }: Passage): HTMLElement => {
      const at = Math.max(0, text.toLowerCase().indexOf(words[0] ?? "") - 60);
      const link = make("a", { href: `#${address}` }, heading === page ? page : `${page}: ${heading}`);
      return make("p", {}, link, make("br"), make("span", { className: "soft" }, `…${text.slice(at, at + 200)}…`));
    };
    this.shown = "";
    this.reveal("search");
    this.page.replaceChildren(
      make("h1", {}, counted(found.length, "passage")),
      ...found.slice(0, MOST_FOUND).map(item),
    );
    this.page.scrollTop = 0;
  }
}
