import type { IndexLink } from '../../export/page/index-model.js';
import type { BlobLink } from '../protocol.js';

/** Addresses for converted files, which last until `closed`. */
export class BlobUrls {
  readonly #urls = new Map<IndexLink, string>();
  readonly #links = new Map<string, BlobLink>();

  constructor(closed: AbortSignal) {
    closed.addEventListener('abort', () => {
      for (const url of this.#links.keys()) URL.revokeObjectURL(url);
    });
  }

  readonly urlOf = (link: IndexLink): string => {
    const url = this.#urls.get(link) ?? URL.createObjectURL((link as BlobLink).blob);
    this.#urls.set(link, url);
    this.#links.set(url, link as BlobLink);
    return url;
  };

  linkAt(url: string): BlobLink | undefined {
    return this.#links.get(url);
  }
}
