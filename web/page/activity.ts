// The top of the page while the engine is at work: Run and Stop, the progress bar and the clock.
import { byId } from "./dom";

export class Activity {
  private readonly bar = byId<HTMLProgressElement>("progress");
  private clock?: number;
  private started = 0;
  private doing = "";

  get isUnderWay(): boolean {
    return this.clock !== undefined;
  }

  /** Since the work began. */
  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  begin(): void {
    this.started = performance.now();
    this.clock = setInterval(() => {
      byId("activity").textContent = `Running, ${this.seconds.toFixed(0)} s. ${this.doing}`;
    }, 200);
    this.showControls("run", "stop");
  }

  advance(label: string, done: number, total: number): void {
    if (done < total) this.bar.value = done / total;
    else this.bar.removeAttribute("value");
    this.doing = done < total ? `${label}, ${Math.floor((100 * done) / total)}%` : "";
  }

  end(): void {
    clearInterval(this.clock);
    this.clock = undefined;
    this.showControls("stop", "run");
  }

  private showControls(off: string, on: string): void {
    const [going, coming] = [byId<HTMLButtonElement>(off), byId<HTMLButtonElement>(on)];
    const hadFocus = document.activeElement === going;
    coming.disabled = false;
    going.disabled = true;
    if (hadFocus) coming.focus();
    this.advance("", 0, 0);
    this.bar.hidden = !this.isUnderWay;
    byId("activity").textContent = "";
  }
}
