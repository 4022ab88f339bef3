// Runs the open script and the prompt's questions, and says how each is going and how it ended.
import { button, byId, counted, download } from "./dom";
import { Engine, Stopped } from "./engine";
import type { Files } from "./files";
import type { Inputs } from "./inputs";
import { isScript, nameOf } from "./paths";
import { type Completions, type Ending, type Finding, type News, ROOT } from "./protocol";
import { type FileRead, Results } from "./results";
import type { Scripts } from "./scripts";

export class Runner {
  private readonly engine = new Engine();
  private readonly results = new Results();
  private readonly bar = byId<HTMLProgressElement>("progress");
  private isWorking = false;
  /** Counts the changes to the script, its inputs and its files. */
  private version = 0;
  /** The last run. Its names are gone if a later question was stopped. */
  private last?: { script: string; version: number; ended: boolean };
  private activity = "";
  private messages: HTMLElement[] = [];

  constructor(
    private readonly scripts: Scripts,
    private readonly files: Files,
    private readonly inputs: Inputs,
    private readonly visit: (finding: Finding, script: string) => void,
  ) {
    byId("stop").onclick = () => this.engine.stop();
  }

  /** The results on show no longer follow from what is on the page. */
  outdate(): void {
    this.version++;
    if (!this.last) return;
    const { script } = this.last;
    byId("outdated").hidden = false;
    byId("outdated").textContent =
      script === this.scripts.open
        ? "The script, an input or a file has changed since these results. Press Run."
        : `These results are from ${nameOf(script)}. Press Run for those of ${nameOf(this.scripts.open)}.`;
  }

  /** Gives whether the engine got to the end, or to an error of the script's. */
  async run(): Promise<boolean> {
    if (this.isWorking) return false;
    const script = this.scripts.open;
    let settings: Record<string, string> = {};
    const added = this.files.names;
    const origins = this.files.origins();
    const run = { script, version: this.version, ended: false };
    this.last = run;
    this.results.clear();
    byId("outdated").hidden = true;
    byId("downloads").replaceChildren();
    const ending = await this.work(script, async (hear) => {
      const outline = await this.engine.request("outline", { script: nameOf(script) }, this.files.disk(true));
      settings = this.inputs.settingsFor(script, outline?.inputs ?? []);
      return this.engine.request("run", { script: nameOf(script), settings }, undefined, hear);
    });
    if (ending) {
      run.ended = true;
      const paths = [...new Set(ending.read)].map((path) => path.replace(ROOT, "")).filter((path) => !isScript(path));
      const read = paths.map((path): FileRead => ({ path, origin: origins.get(path) ?? "sample" }));
      const unread = added.filter((name) => ending.finished && !paths.some((path) => nameOf(path) === name));
      this.results.addSources(settings, read, unread);
      if (ending.report) this.offerReport(nameOf(script).replace(/\.\w+$/, ""), ending.report);
    }
    const firstError = this.messages.find(({ className }) => className === "failed");
    (firstError ?? byId("output")).scrollIntoView({ block: "nearest" });
    return run.ended;
  }

  /** A question is about the script as it now stands, so that is run first if need be. Gives whether it was asked. */
  async ask(text: string): Promise<boolean> {
    if (this.isWorking) return false;
    const { last } = this;
    const isCurrent = last?.version === this.version && (this.engine.isAlive || !last.ended);
    if (!isCurrent && !(await this.run())) return false;
    const question = this.results.addQuestion(text);
    question.scrollIntoView();
    const disk = this.engine.isAlive ? undefined : this.files.disk(true);
    await this.work(this.scripts.open, (hear) => this.engine.request("ask", { text }, disk, hear));
    question.scrollIntoView();
    return true;
  }

  /** With the names and fields of the last run, unless the engine is at work or has none. */
  async complete(text: string): Promise<Completions | undefined> {
    if (this.isWorking || !this.engine.isAlive || this.last?.script !== this.scripts.open) return undefined;
    return this.engine.request("complete", { text }).catch(() => undefined);
  }

  private offerReport(stem: string, report: string): void {
    this.results.addAppendix(report);
    const workbook = async (): Promise<void> => {
      if (this.isWorking || (!this.engine.isAlive && !(await this.run()))) return;
      const hear = (news: News): unknown => news.kind === "saved" && download(`${stem}-report.xlsx`, news.content);
      await this.work("", () => this.engine.request("workbook", {}, undefined, hear).then(() => undefined));
    };
    byId("downloads").prepend(
      button("Download the report", () => download(`${stem}-report.html`, report)),
      button("Download it as a workbook", workbook),
    );
  }

  private hear(news: News, script: string): void {
    if (news.kind === "result") {
      this.results.addHtml(news.html);
    } else if (news.kind === "finding") {
      const { finding } = news;
      const isInScript = finding.place !== undefined && isScript(finding.place.file);
      const visit = isInScript ? () => this.visit(finding, script) : undefined;
      const hint = finding.message.startsWith("there is no file")
        ? '  To use a file of your own, drop it on this page, and name it with no folder, as in "members.csv".'
        : "";
      this.messages.push(this.results.addMessage(finding.severity, finding.text + hint, visit));
    } else if (news.kind === "saved") {
      this.files.keepSaved(news.path, news.content);
      const name = nameOf(news.path);
      byId("downloads").append(button(`Download ${name}`, () => download(name, news.content)));
    } else if (news.done < news.total) {
      this.bar.value = news.done / news.total;
      this.activity = `${news.label}, ${Math.floor(100 * this.bar.value)}%`;
    } else {
      this.bar.removeAttribute("value");
      this.activity = "";
    }
  }

  private verdict(ending: Ending, seconds: string): string {
    if (!ending.finished) return "Stopped by an error";
    const warnings = this.messages.filter(({ className }) => className === "warning").length;
    const faults = [
      ending.failedChecks > 0 ? counted(ending.failedChecks, "failed check") : "",
      warnings > 0 ? counted(warnings, "warning") : "",
    ].filter(Boolean);
    return `Finished in ${seconds} s${faults.length > 0 ? `, with ${faults.join(" and ")}` : ""}`;
  }

  private showWorking(isWorking: boolean): void {
    const [run, stop] = [byId<HTMLButtonElement>("run"), byId<HTMLButtonElement>("stop")];
    const [going, coming] = isWorking ? [run, stop] : [stop, run];
    const hadFocus = document.activeElement === going;
    this.isWorking = isWorking;
    coming.disabled = false;
    going.disabled = true;
    if (hadFocus) coming.focus();
    this.bar.hidden = !isWorking;
    this.bar.removeAttribute("value");
    this.activity = "";
    byId("activity").textContent = "";
  }

  private async work(
    script: string,
    request: (hear: (news: News) => void) => Promise<Ending | undefined>,
  ): Promise<Ending | undefined> {
    const status = byId("status");
    const before = { textContent: status.textContent, className: status.className };
    const started = performance.now();
    const seconds = (places: number): string => ((performance.now() - started) / 1000).toFixed(places);
    this.messages = [];
    this.showWorking(true);
    Object.assign(status, { textContent: "Running", className: "" });
    const clock = setInterval(() => {
      byId("activity").textContent = `${seconds(0)} s  ${this.activity}`;
    }, 200);
    try {
      const ending = await request((news) => this.hear(news, script));
      const className = this.messages.length > 0 ? "bad" : "good";
      Object.assign(status, ending ? { textContent: this.verdict(ending, seconds(1)), className } : before);
      return ending;
    } catch (fault) {
      const byUser = fault instanceof Stopped;
      const text = byUser ? "You stopped this before it finished." : `error: ${(fault as Error).message}`;
      this.messages.push(this.results.addMessage(byUser ? "warning" : "error", text));
      Object.assign(status, { textContent: byUser ? "Stopped" : "Stopped by an error", className: "bad" });
      return undefined;
    } finally {
      clearInterval(clock);
      this.showWorking(false);
    }
  }
}
