import { jsonText, write } from './output.js';

/** Prints an array as `printJson` would, without holding it. */
export class JsonArray {
  #isEmpty = true;

  add(items: readonly object[]): void {
    if (items.length === 0) return;
    write(`${this.#isEmpty ? '[' : ','}${jsonText(items).slice(1, -'\n]\n'.length)}`);
    this.#isEmpty = false;
  }

  end(): void {
    write(this.#isEmpty ? '[]\n' : '\n]\n');
  }
}
