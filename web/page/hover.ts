// Shows a word's help, and any mistake there, under the mouse or, with F1, at the cursor.
import type CodeMirror from "codemirror";
import { make, withCode } from "./dom";
import type { Editor } from "./editor";
import type { HelpEntry } from "./protocol";

const MOST_ENTRIES = 3;

function described(entry: HelpEntry): HTMLElement {
  const parts: HTMLElement[] = [make("pre", {}, entry.usage.join("\n")), make("p", {}, ...withCode(entry.meaning))];
  if (entry.topic) {
    const href = `#docs/reference/${entry.topic}.md:${entry.names[0]?.replaceAll(".", "")}`;
    parts.push(make("a", { href }, "See it in the reference, with an example"));
  }
  return make("section", {}, ...parts);
}

export function offerHelp(editor: Editor, entriesFor: (word: string) => HelpEntry[]): void {
  const { view } = editor;
  const tip = make("div", { id: "tip", role: "tooltip", hidden: true });
  view.getWrapperElement().after(tip);
  let timer = 0;
  const after = (delay: number, act: () => void): void => {
    clearTimeout(timer);
    timer = setTimeout(act, delay);
  };
  const hide = (): void => {
    clearTimeout(timer);
    tip.hidden = true;
  };

  const show = (at: CodeMirror.Position): void => {
    const line = view.getLine(at.line);
    const word = `${/\w*$/.exec(line.slice(0, at.ch))}${/^\w*/.exec(line.slice(at.ch))}`;
    const isProse = /comment|string/.test(view.getTokenTypeAt(at) ?? "");
    const mistakes = editor.messagesAt(at).map((message) => make("p", { className: "mistake" }, ...withCode(message)));
    tip.replaceChildren(...mistakes, ...(isProse ? [] : entriesFor(word).slice(0, MOST_ENTRIES).map(described)));
    tip.hidden = tip.childElementCount === 0;
    const box = view.charCoords(at, "window");
    const fitsBelow = box.bottom + tip.offsetHeight < innerHeight;
    tip.style.left = `${Math.max(0, Math.min(box.left - 20, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${fitsBelow ? box.bottom : Math.max(0, box.top - tip.offsetHeight)}px`;
  };

  const text = view.getWrapperElement();
  text.addEventListener("mousemove", (event) => {
    const at = view.coordsChar({ left: event.clientX, top: event.clientY }, "window");
    const isOnText = event.buttons === 0 && Math.abs(view.cursorCoords(at, "window").left - event.clientX) < 10;
    after(400, isOnText ? () => show(at) : hide);
  });
  text.addEventListener("mouseleave", () => after(300, hide));
  tip.addEventListener("mouseenter", () => clearTimeout(timer));
  tip.addEventListener("mouseleave", hide);
  tip.addEventListener("click", ({ target }) => target instanceof HTMLAnchorElement && hide());
  view.on("cursorActivity", hide);
  view.on("scroll", hide);
  view.on("swapDoc", hide);
  addEventListener("keydown", ({ key }) => key === "Escape" && hide());
  view.addKeyMap({ F1: () => show(view.getCursor()) });
}
