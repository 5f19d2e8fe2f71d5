// The page's side of a worker. One that crashes or hangs is ended, and the next call starts another.

import packed from "../generated/engine_bg.wasm.gz?inline";
import { notify } from "./dom";
import type { Reply, Request, Services } from "./worker";
import EngineWorker from "./worker?worker&inline";

const PATIENCE_SECONDS = 30;
/** Work that has taken longer is not awaited once its text has changed. */
const SLOW_MILLISECONDS = 1000;

export class Engine {
  private worker: Worker | undefined;
  /** The calls that are not yet answered, oldest first. */
  private waiting: { since: number; answer: (reply: Reply) => void }[] = [];

  call<Name extends keyof Services>(name: Name, ...values: Parameters<Services[Name]>) {
    return new Promise<ReturnType<Services[Name]>>((resolve, reject) => {
      const timer = setTimeout(() => this.end(`no answer in ${PATIENCE_SECONDS} seconds`), PATIENCE_SECONDS * 1000);
      const answer = (reply: Reply): void => {
        clearTimeout(timer);
        if ("crash" in reply) reject(new Error(reply.crash));
        else resolve(reply.value as ReturnType<Services[Name]>);
      };
      this.waiting.push({ since: performance.now(), answer });
      (this.worker ??= this.start()).postMessage({ name, values } satisfies Request);
    });
  }

  abandonSlowWork(): void {
    if (this.waiting.some(({ since }) => performance.now() - since > SLOW_MILLISECONDS)) this.end("the text has changed");
  }

  private start(): Worker {
    const worker = new EngineWorker();
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      "crash" in data ? this.end(data.crash) : this.waiting.shift()?.answer(data);
    worker.onerror = (event) => this.end(event.message || "the worker did not start");
    worker.postMessage({ packed } satisfies Request);
    return worker;
  }

  private end(crash: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { answer } of this.waiting.splice(0)) answer({ crash });
  }
}

export function showCrash(error: unknown): void {
  const reason = error instanceof Error ? error.message : String(error);
  notify(`The engine crashed (${reason}). Your text is kept, and the next edit starts it again.`);
}

/**
 * Gives a function that has `work` done, one at a time, and tells when all is done. Calls in the
 * meantime lead to one more round, and make `isStale` true for the round under way.
 */
export function coalesced(work: (isStale: () => boolean) => Promise<void>): () => Promise<void> {
  let wanted = false;
  let busy: Promise<void> | undefined;
  async function rounds(): Promise<void> {
    while (wanted) {
      wanted = false;
      notify("");
      await work(() => wanted).catch(showCrash);
    }
    busy = undefined;
  }
  return () => {
    wanted = true;
    return (busy ??= Promise.resolve().then(rounds));
  };
}
