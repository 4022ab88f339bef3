// The page's handle on one engine, which works in a worker of its own.
import { engineProgram, workerScript } from "./contents";
import type { Disk, FromEngine, News, Requests, ToEngine } from "./protocol";

export class Stopped extends Error {}

interface Pending {
  hear?: (news: News) => void;
  resolve(answer: unknown): void;
  reject(fault: Error): void;
}

export class Engine {
  private worker?: Promise<Worker>;
  /** Oldest first, as the worker answers them. */
  private pending: Pending[] = [];

  /** It still holds the names of its last run. */
  get isAlive(): boolean {
    return this.worker !== undefined;
  }

  request<Kind extends keyof Requests>(
    kind: Kind,
    fields: Requests[Kind][0],
    disk?: Disk,
    hear?: (news: News) => void,
  ): Promise<Requests[Kind][1]> {
    this.worker ??= this.start();
    this.worker.then(
      (worker) => worker.postMessage({ request: { kind, ...fields }, disk } satisfies ToEngine),
      (fault) => this.stop(new Error(`this browser cannot run Accrue's engine (${fault}).`)),
    );
    return new Promise((resolve, reject) => {
      this.pending.push({ hear, resolve: (answer) => resolve(answer as Requests[Kind][1]), reject });
    });
  }

  /** A page from a disk cannot signal to a busy worker, so the worker is ended. The next request starts another. */
  stop(cause: Error = new Stopped()): void {
    this.worker?.then(
      (worker) => worker.terminate(),
      () => undefined,
    );
    this.worker = undefined;
    for (const waiting of this.pending.splice(0)) waiting.reject(cause);
  }

  private start(): Promise<Worker> {
    const started = engineProgram().then((program) => {
      const worker = new Worker(workerScript());
      worker.postMessage({ program } satisfies ToEngine);
      worker.onmessage = ({ data }: MessageEvent<FromEngine>) => {
        if (this.worker === started) this.receive(data);
      };
      worker.onerror = (event) => this.stop(new Error(`the engine stopped unexpectedly (${event.message}).`));
      return worker;
    });
    return started;
  }

  private receive(message: FromEngine): void {
    if (message.kind === "answer") this.pending.shift()?.resolve(message.answer);
    else if (message.kind !== "failure") this.pending[0]?.hear?.(message);
    else if (message.crashed) this.stop(new Error(message.message));
    else this.pending.shift()?.reject(new Error(message.message));
  }
}
