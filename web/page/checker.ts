// Checks the open script as it changes, on an engine of its own, so that a long run does not hold it up.
import { Engine } from "./engine";
import type { Files } from "./files";
import { nameOf } from "./paths";
import type { Completions, Finding, HelpEntry, Input, Outline } from "./protocol";
import type { Scripts } from "./scripts";

const PAUSE_MS = 250;
const PATIENCE_MS = 20_000;

export class Checker {
  private readonly engine = new Engine();
  private reference: HelpEntry[] = [];
  private definitions: HelpEntry[] = [];
  private timer = 0;
  /** Counts the changes, so that an answer about older text is dropped. */
  private version = 0;
  private isChecking = false;

  constructor(
    private readonly scripts: Scripts,
    private readonly files: Files,
    private readonly hear: { inputs(inputs?: Input[]): void; findings(findings: Finding[]): void },
  ) {
    this.engine.request("reference", {}).then(
      (entries) => {
        this.reference = entries.filter(({ topic }) => topic !== "commands" && topic !== "cookbook");
      },
      () => undefined, // The first check says why.
    );
  }

  checkSoon(pause = PAUSE_MS): void {
    this.version++;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), pause);
  }

  /** The script's own meaning of a word comes first. */
  entriesFor(word: string): HelpEntry[] {
    return [...this.definitions, ...this.reference].filter(({ names }) => names.includes(word));
  }

  async complete(text: string): Promise<Completions> {
    const { typed, choices } = await this.engine
      .request("complete", { text })
      .catch(() => ({ typed: "", choices: [] }));
    const line = text.slice(text.lastIndexOf("\n") + 1);
    const isName = typed !== "" && !/[#]|\.\w*$/.test(line) && line.split('"').length % 2 === 1;
    const own = isName ? this.definitions.flatMap(({ names }) => names).filter((name) => name.startsWith(typed)) : [];
    return { typed, choices: [...new Set([...own, ...choices])] };
  }

  /** Of the open script as it stands now. It has none if it does not parse. */
  outline(): Promise<Outline | null> {
    return this.engine
      .request("outline", { script: nameOf(this.scripts.open) }, this.files.disk(false))
      .catch(() => null);
  }

  /** A script's text, read as the command reads it, whatever its encoding. */
  decode(file: File): Promise<string> {
    const disk = { folder: "", files: new Map([[file.name, file]]) };
    return this.engine.request("decode", { script: file.name }, disk);
  }

  private async check(): Promise<void> {
    if (this.isChecking) return;
    this.isChecking = true;
    const { version } = this;
    const patience = setTimeout(() => this.engine.stop(new Error("it takes too long.")), PATIENCE_MS);
    const outlining = this.outline();
    // Queued straight after the outline, so it sees the files that were laid for that.
    const checking = this.engine
      .request("check", { script: nameOf(this.scripts.open) })
      .catch((fault: Error): Finding[] => {
        const message = `the script could not be checked: ${fault.message}`;
        return [{ severity: "warning", message, hint: "", text: message }];
      });
    const outline = await outlining;
    // The fields do not wait for the check, which may be slow.
    if (version === this.version) {
      this.definitions = outline?.definitions ?? this.definitions;
      this.hear.inputs(outline?.inputs);
    }
    const findings = await checking;
    clearTimeout(patience);
    this.isChecking = false;
    if (version !== this.version) return this.check();
    this.hear.findings(findings);
  }
}
