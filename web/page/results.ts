// What a run and the prompt show, in the report's own style.
import { contents, samples } from "./contents";
import { button, byId, download, make } from "./dom";
import type { Origin } from "./files";
import { nameOf } from "./paths";
import type { Finding } from "./protocol";

const STYLE = `
  :host { display: block; overflow-wrap: anywhere; }
  h1 { font-size: 1.6rem; }
  pre { font-size: .8rem; }
  details { margin-top: 1.4rem; }
  summary { color: var(--accent); cursor: pointer; }
  button { padding: 0; border: 0; background: none; color: var(--accent); font: inherit; text-decoration: underline; cursor: pointer; }
  .excerpt { display: block; overflow-x: auto; white-space: pre; }
  pre button { display: block; margin-top: .4rem; }
  pre.question { margin-top: 1.6rem; border-color: var(--accent); }
  pre.question + article { margin-top: .5rem; }`;

export interface FileRead {
  path: string;
  origin: Origin;
}

export class Results {
  private readonly body = make("section", { id: "results" });

  constructor() {
    // The report's style sheet is for a whole page, so it is kept from the rest of this one.
    byId("shown")
      .attachShadow({ mode: "open" })
      .append(make("style", {}, contents.reportStyle + STYLE), this.body);
  }

  clear(): void {
    this.body.replaceChildren();
    byId("welcome").hidden = true;
  }

  /** The engine has escaped all the text in it. */
  addHtml(html: string): void {
    this.body.insertAdjacentHTML("beforeend", html);
  }

  addMessage(severity: Finding["severity"], text: string, visit?: () => void): HTMLElement {
    // The script's line and its carets must not wrap, or the carets would point at other words.
    const parts = text.trimEnd().split(/(^ +\d+ \|.*\n +\|.*\n?)/m);
    const pieces = parts.map((part, at) => (at % 2 === 0 ? part : make("span", { className: "excerpt" }, part)));
    const shown = make("pre", { className: severity === "error" ? "failed" : "warning" }, ...pieces);
    if (visit) shown.append(button("Go to this place in the script", visit));
    this.body.append(shown);
    for (const excerpt of shown.querySelectorAll(".excerpt")) {
      const [line = "", carets = ""] = excerpt.textContent.split("\n");
      excerpt.scrollLeft = (excerpt.scrollWidth * carets.indexOf("^")) / line.length - excerpt.clientWidth / 2;
    }
    return shown;
  }

  addQuestion(text: string): HTMLElement {
    byId("welcome").hidden = true;
    const shown = make("pre", { className: "question" }, `> ${text}`);
    this.body.append(shown);
    return shown;
  }

  addControl(control: HTMLElement): void {
    this.body.append(make("p", {}, control));
  }

  addNotice(text: string): void {
    this.body.append(make("p", { className: "notice" }, text));
  }

  /** Above the results or an answer: what else they rest on, so that a sample is not taken for one's own members. */
  addSources(settings: Record<string, string>, read: FileRead[], unread: string[], question?: HTMLElement): void {
    const notes: HTMLElement[] = [];
    const set = Object.entries(settings).map(([name, text]) => `${name} = ${text}`);
    if (set.length > 0) notes.push(make("p", { className: "note" }, `Set in the fields above: ${set.join(", ")}`));
    const named = read.flatMap(({ path, origin }, at) => {
      const name = nameOf(path);
      const link = origin === "sample" ? button(name, () => download(name, samples.get(path) ?? "")) : name;
      return [
        at > 0 ? ", " : "",
        link,
        { sample: " (sample)", saved: " (saved by a script)", added: " (yours)" }[origin],
      ];
    });
    if (named.length > 0) notes.push(make("p", { className: "note" }, "Data read: ", ...named));
    if (unread.length > 0) {
      const text = `This run did not read ${unread.join(", ")}. A file is read only where the script or an input names it.`;
      notes.push(make("p", { className: "notice" }, text));
    }
    if (question) question.after(...notes);
    else this.body.prepend(...notes);
  }

  /** The report's own account of the assumptions and of the checks that passed. */
  addAppendix(report: string): void {
    const page = new DOMParser().parseFromString(report, "text/html");
    const parts = [...page.querySelectorAll("section#assumptions, section#checks")];
    if (parts.length > 0)
      this.body.append(make("details", {}, make("summary", {}, "Assumptions and checks"), ...parts));
  }
}
