import type { Matches, Progress, Reply, Request, Service } from '../protocol.js';
import type { Settings } from '../shelf.js';

/** The worker's bundle, which the build puts here. A page at a file:// address may start a worker only from memory. */
declare const WORKER_SOURCE: string;

export class WorkerClient {
  onProgress: ((progress: Progress) => void) | undefined;
  readonly #url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  readonly #worker = new Worker(this.#url);
  readonly #waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  #nextId = 0;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if ('progress' in data) this.onProgress?.(data.progress);
      else if ('error' in data) this.#waiting.get(data.id)?.reject(new Error(data.error));
      else this.#waiting.get(data.id)?.resolve(data.result as never);
      if ('id' in data) this.#waiting.delete(data.id);
    };
    this.#worker.onerror = ({ message }): void => {
      for (const { reject } of this.#waiting.values())
        reject(new Error(`the reader stopped: ${message ?? 'it could not start'}`));
      this.#waiting.clear();
    };
  }

  call<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    return new Promise((resolve, reject) => {
      const request: Request = { id: this.#nextId++, method, args };
      this.#waiting.set(request.id, { resolve, reject });
      this.#worker.postMessage(request);
    });
  }

  /** Asks until all of an item's text has been read. Undefined if the answer is no longer wanted. */
  async findIn(id: number, settings: Settings, query: string, isWanted: () => boolean): Promise<Matches | undefined> {
    while (isWanted()) {
      const found = await this.call('find', id, settings, query);
      if (found && isWanted()) return found;
    }
    return undefined;
  }

  /** Stops it in the middle of anything. What waits for it never goes on. */
  stop(): void {
    this.#worker.terminate();
    this.#waiting.clear();
    URL.revokeObjectURL(this.#url);
  }
}
