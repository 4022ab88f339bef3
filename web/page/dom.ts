// Small helpers for making elements. Text that is given to them always stays text.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Kind;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function button(text: string, act: () => void, className = ""): HTMLButtonElement {
  return make("button", { type: "button", className, onclick: () => act() }, text);
}

/** Messages and help put code between backquotes. */
export function withCode(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 0 ? part : make("code", {}, part)));
}

export function download(name: string, content: Blob | string): void {
  // With no type of its own, a file keeps its name's ending.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Says something that is not about a run, until it is dismissed or its `topic` is withdrawn. */
export function notify(text: string, topic = ""): void {
  const notices = byId("notices");
  if ([...notices.children].some((shown) => shown.firstChild?.textContent === text)) return;
  const notice = make("p", { className: topic }, text);
  notice.append(button("Dismiss", () => notice.remove(), "quiet"));
  notices.append(notice);
}

export function withdraw(topic: string): void {
  for (const notice of byId("notices").querySelectorAll(`.${topic}`)) notice.remove();
}
