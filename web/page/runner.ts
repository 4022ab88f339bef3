// Runs the open script and the prompt's questions, and keeps track of whether what is on show is still current.
import { Activity } from "./activity";
import { button, byId, counted, download, notify } from "./dom";
import { Engine, Stopped } from "./engine";
import type { Files, Origin } from "./files";
import type { Inputs } from "./inputs";
import { isScript, nameOf } from "./paths";
import { type Completions, type Ending, type Finding, type News, ROOT } from "./protocol";
import { type FileRead, Results } from "./results";
import type { Scripts } from "./scripts";
import { warm } from "./warming";

const NO_FILE_HINT =
  '  To use a file of your own, drop it on this page, and name it with no folder, as in "members.csv".';

interface Run {
  script: string;
  version: number;
  origins: Map<string, Origin>;
  /** It has none if it was stopped. */
  ending?: Ending;
}

export class Runner {
  private readonly engine = new Engine();
  private readonly results = new Results();
  private readonly activity = new Activity();
  /** Counts the changes to the script, its inputs and its files. */
  private version = 0;
  /** Its names are gone from the engine if a later question was stopped. */
  private last?: Run;
  /** The errors and warnings of the work in hand. */
  private messages: HTMLElement[] = [];
  private isAsking = false;
  private readonly savedButtons = new Map<string, HTMLElement>();

  constructor(
    private readonly scripts: Scripts,
    private readonly files: Files,
    private readonly inputs: Inputs,
    private readonly visit: (finding: Finding, script: string) => void,
  ) {
    byId("stop").onclick = () => this.engine.stop();
    warm(this.engine);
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
    if (this.activity.isUnderWay) return false;
    const script = this.scripts.open;
    const run: Run = { script, version: this.version, origins: this.files.origins() };
    const added = new Set([...run.origins].filter(([, origin]) => origin === "added").map(([path]) => nameOf(path)));
    let settings: Record<string, string> = {};
    this.last = run;
    this.results.clear();
    this.files.markSavedAsEarlier();
    byId("outdated").hidden = true;
    byId("downloads").replaceChildren();
    byId("status").textContent = "";
    const ending = await this.work(run, async (hear) => {
      const outline = await this.engine.request("outline", { script: nameOf(script) }, this.files.disk(true));
      settings = this.inputs.settingsFor(script, outline?.inputs ?? []);
      return this.engine.request("run", { script: nameOf(script), settings }, undefined, hear);
    });
    run.ending = ending;
    const read = filesRead(run, ending);
    for (const { path, origin } of read) if (origin === "added") added.delete(nameOf(path));
    this.results.addSources(settings, read, ending?.finished ? [...added] : []);
    if (ending?.report) this.offerReport(run, ending.report);
    const className = this.messages.length > 0 ? "bad" : "good";
    Object.assign(byId("status"), { textContent: this.verdict(ending), className });
    const firstError = this.messages.find((message) => message.className === "failed");
    (firstError ?? byId("output")).scrollIntoView({ block: "nearest" });
    return ending !== undefined;
  }

  /** A question is about the script as it now stands, so that is run first if need be. Gives whether it was asked. */
  async ask(text: string): Promise<boolean> {
    if (this.activity.isUnderWay) return false;
    const isCurrent = this.last?.version === this.version && (this.engine.isAlive || !this.last.ending);
    if (!(isCurrent || (await this.run())) || !this.last) return false;
    const run = this.last;
    const question = this.results.addQuestion(text);
    if (!run.ending?.finished) this.results.addNotice("The script did not finish, so none of its names is known here.");
    question.scrollIntoView();
    this.isAsking = true;
    const disk = this.engine.isAlive ? undefined : this.files.disk(true);
    const ending = await this.work(run, (hear) => this.engine.request("ask", { text }, disk, hear));
    this.isAsking = false;
    this.results.addSources({}, filesRead(run, ending), [], question);
    question.scrollIntoView();
    return true;
  }

  /** With the names and fields of the last run, unless the engine is at work or has none. */
  async complete(text: string): Promise<Completions | undefined> {
    if (this.activity.isUnderWay || !this.engine.isAlive || this.last?.script !== this.scripts.open) return undefined;
    return this.engine.request("complete", { text }).catch(() => undefined);
  }

  private offerReport(run: Run, report: NonNullable<Ending["report"]>): void {
    const stem = nameOf(run.script).replace(/\.\w+$/, "");
    const isReady = (): boolean => {
      if (!this.engine.isAlive) notify("Stop has cleared the figures behind these results. Press Run first.");
      return this.engine.isAlive && !this.activity.isUnderWay;
    };
    const whole = async (): Promise<void> => {
      if (!isReady()) return;
      const page = await this.work(run, (hear) => this.engine.request("report", {}, undefined, hear));
      if (page !== undefined) download(`${stem}-report.html`, page);
      this.messages[0]?.scrollIntoView();
    };
    const workbook = async (): Promise<void> => {
      if (!isReady()) return;
      const hear = (news: News): unknown => news.kind === "saved" && download(`${stem}-report.xlsx`, news.content);
      await this.work(run, () => this.engine.request("workbook", {}, undefined, hear));
      this.messages[0]?.scrollIntoView();
    };
    this.results.addAppendix(report.preview);
    byId("downloads").prepend(
      button("Download the report", whole),
      button("Without its appendix", () => download(`${stem}-report.html`, report.withoutAppendix)),
      button("As a workbook", workbook),
    );
  }

  private hear(news: News, run: Run): void {
    if (news.kind === "result") {
      this.results.addHtml(news.html);
    } else if (news.kind === "finding") {
      const { finding } = news;
      const visit = isScript(finding.place?.file ?? "") ? () => this.visit(finding, run.script) : undefined;
      const hint = finding.message.startsWith("there is no file") ? NO_FILE_HINT : "";
      this.messages.push(this.results.addMessage(finding.severity, finding.text + hint, visit));
    } else if (news.kind === "saved") {
      const name = this.files.keepSaved(news.path, run.script, news.content);
      const offer = button(`Download ${nameOf(name)}`, () => download(nameOf(name), news.content));
      run.origins.set(news.path.replace(ROOT, ""), "saved");
      this.savedButtons.get(name)?.remove();
      this.savedButtons.set(name, offer);
      if (this.isAsking) this.results.addControl(offer);
      else byId("downloads").append(offer);
    } else {
      this.activity.advance(news.label, news.done, news.total);
    }
  }

  private verdict(ending?: Ending): string {
    const count = (kind: string): number => this.messages.filter(({ className }) => className === kind).length;
    if (!ending?.finished)
      return ending || this.messages.at(-1)?.className === "failed" ? "Stopped by an error" : "Stopped";
    const faults = [
      ending.failedChecks > 0 ? counted(ending.failedChecks, "failed check") : "",
      count("warning") > 0 ? counted(count("warning"), "warning") : "",
    ].filter(Boolean);
    return `Finished in ${this.activity.seconds.toFixed(1)} s${faults.length > 0 ? `, with ${faults.join(" and ")}` : ""}`;
  }

  /** Gives nothing if the work was stopped, or the engine failed. */
  private async work<Answer>(
    run: Run,
    request: (hear: (news: News) => void) => Promise<Answer>,
  ): Promise<Answer | undefined> {
    this.messages = [];
    this.activity.begin();
    try {
      return await request((news) => this.hear(news, run));
    } catch (fault) {
      const byUser = fault instanceof Stopped;
      const text = byUser ? "You stopped this before it finished." : `error: ${(fault as Error).message}`;
      this.messages.push(this.results.addMessage(byUser ? "warning" : "error", text));
      return undefined;
    } finally {
      this.activity.end();
    }
  }
}

function filesRead(run: Run, ending?: Ending): FileRead[] {
  const paths = [...new Set(ending?.read)].map((path) => path.replace(ROOT, "")).filter((path) => !isScript(path));
  return paths.map((path) => ({ path, origin: run.origins.get(path) ?? "sample" }));
}
