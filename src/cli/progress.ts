import { errorsGoToTerminal, writeError } from './output.js';

const INTERVAL_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** A line on a terminal that says how far a long command is. Elsewhere it shows nothing. */
export class Progress {
  #nextUpdate = 0;
  #isShown = false;

  update(text: () => string): void {
    if (!errorsGoToTerminal() || (this.#isShown && Date.now() < this.#nextUpdate)) return;
    this.#nextUpdate = Date.now() + INTERVAL_MS;
    this.#isShown = true;
    writeError(`${CLEAR_LINE}${text()}…`);
  }

  /** Call before printing anything that may go to the same terminal. */
  clear(): void {
    if (this.#isShown) writeError(CLEAR_LINE);
    this.#isShown = false;
  }
}
