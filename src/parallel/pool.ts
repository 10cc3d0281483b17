/** The workers. They outlast a sweep for a while, so that the next one finds them started and their code optimised. */
import { type Endpoint, type Remote, wrap } from "comlink";
import type { solver } from "./solver.js";

export interface Thread {
  readonly endpoint: Endpoint;
  terminate(): void;
  /** Whether the thread keeps the process alive. */
  hold?(held: boolean): void;
}

/** What differs between Node and a browser. */
export interface Platform {
  cores(): number;
  spawn(onFailure: (cause: unknown) => void): Thread;
}

const IDLE_TIME = 5000;

export class Pool {
  /** Told if a worker cannot start, or dies. */
  onFailure: ((cause: unknown) => void) | undefined;
  #workers: { thread: Thread; remote: Remote<typeof solver> }[] = [];
  #idle: ReturnType<typeof setTimeout> | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(readonly platform: Platform) {}

  /** Sweeps take turns: each alone keeps every core busy, so more workers would only cost memory. */
  inTurn(work: () => Promise<void>): void {
    this.#last = this.#last.then(async () => {
      clearTimeout(this.#idle);
      await work();
      this.onFailure = undefined;
      for (const { thread } of this.#workers) thread.hold?.(false);
      this.#idle = setTimeout(() => this.close(), IDLE_TIME);
      this.#idle.unref?.();
    });
  }

  take(count: number): Remote<typeof solver>[] {
    const workers = this.#workers;
    while (workers.length < count) {
      const thread = this.platform.spawn((cause) => {
        if (workers !== this.#workers) return;
        this.close();
        this.onFailure?.(cause);
      });
      workers.push({ thread, remote: wrap<typeof solver>(thread.endpoint) });
    }
    return workers.slice(0, count).map(({ thread, remote }) => {
      thread.hold?.(true);
      return remote;
    });
  }

  /** Stops the workers, even in the middle of a solve. */
  close(): void {
    for (const { thread } of this.#workers) thread.terminate();
    this.#workers = [];
  }
}
