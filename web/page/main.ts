// Puts the page's parts together.
import { Checker } from "./checker";
import { offerCompletions } from "./completion";
import { byId, notify } from "./dom";
import { Editor } from "./editor";
import { Files, receiveFiles } from "./files";
import { offerHelp } from "./hover";
import { Inputs } from "./inputs";
import { Manual, RESULTS } from "./manual";
import { isScript, resolved } from "./paths";
import { Prompt } from "./prompt";
import type { Completions, Finding } from "./protocol";
import { Runner } from "./runner";
import { ScriptMenu } from "./script_menu";
import { Scripts } from "./scripts";
import { writeInputs } from "./writing_inputs";

const scripts = new Scripts((path) => {
  if (path === scripts.open) editor.show(path, scripts.text(path));
  changed();
});
const menu = new ScriptMenu(scripts, open, (path, to) => inputs.move(path, to));
const files = new Files(scripts, changed);
const inputs = new Inputs(changed);
const runner = new Runner(scripts, files, inputs, visit);
const editor = new Editor((text) => {
  scripts.write(scripts.open, text);
  changed();
});
const checker = new Checker(scripts, files, {
  inputs(declared) {
    inputs.offer(scripts.open, declared);
    files.draw();
  },
  findings: (findings) => editor.mark(findings, (finding) => visit(finding, scripts.open)),
});
const question = new Prompt((text) => runner.ask(text), complete);
const manual = new Manual(
  (script, runs) => {
    open(script);
    if (runs) run();
  },
  (text) => {
    manual.go(RESULTS);
    question.enter(text);
  },
);

function changed(): void {
  menu.draw();
  files.draw();
  runner.outdate();
  checker.checkSoon();
}

function widen(isWide: boolean): void {
  document.body.classList.toggle("wide", isWide);
  byId("widen").textContent = isWide ? "Show the script" : "Hide the script";
  editor.view.refresh();
}

function open(path: string): void {
  widen(false);
  scripts.open = path;
  editor.show(scripts.open, scripts.text(scripts.open));
  inputs.offer(scripts.open);
  changed();
  checker.checkSoon(0);
}

function run(): void {
  manual.go(RESULTS);
  runner.run();
}

function visit({ place }: Finding, script: string): void {
  const path = place && resolved(place.file, script);
  if (!path || !scripts.has(path)) return;
  if (path !== scripts.open) open(path);
  widen(false);
  editor.goTo(place);
}

/** The checker knows the names in the text, and the last run knows the fields of their values. */
async function complete(text: string): Promise<Completions> {
  const [written, known] = await Promise.all([checker.complete(text), runner.complete(text)]);
  return { typed: written.typed, choices: [...new Set([...written.choices, ...(known?.choices ?? [])])] };
}

files.usesOf = (name) => inputs.usesOf(name);
offerCompletions(editor.view, complete);
offerHelp(editor, (word) => checker.entriesFor(word));
receiveFiles(async (file) => {
  manual.go(RESULTS);
  if (!isScript(file.name)) {
    files.add(file);
    byId("data").scrollIntoView();
    return;
  }
  await checker.decode(file).then(
    (text) => menu.add(file.name, text),
    (fault: Error) => notify(`${file.name} was not opened: ${fault.message}`),
  );
});
byId("run").onclick = run;
byId("write-inputs").onclick = async () => {
  const declared = (await checker.outline())?.inputs;
  if (!declared) return notify("Mend the script's mistakes first.");
  writeInputs(scripts, declared, inputs.settingsFor(scripts.open, declared));
  open(scripts.open);
  byId("run").focus();
};
byId("download-script").addEventListener("click", () => {
  if (!byId("unwritten").hidden)
    notify("The script that you downloaded does not hold the values of the shaded fields.", "unwritten");
});
byId("widen").onclick = () => widen(!document.body.classList.contains("wide"));
// Captured, so that the shortcuts work inside the editor too.
addEventListener(
  "keydown",
  (event) => {
    const id = { Enter: "run", ".": "stop", s: "download-script" }[event.key];
    if (!id || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    byId(id).click();
  },
  { capture: true },
);
open(scripts.open);
