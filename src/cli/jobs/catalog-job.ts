import { type CatalogOptions, Cataloguer } from '../../host/collections/catalog.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import { CATALOG_FORMATS, type CatalogFormatName } from '../catalog/formats.js';
import type { Job, JobsOption } from './job.js';

export interface CatalogJobOptions extends CatalogOptions, JobsOption {
  format: CatalogFormatName;
}

/** One volume's records or one failure's, as text, since that crosses between threads far more cheaply. */
export interface CatalogPiece {
  text: string;
  /** Unset for a failure. */
  counts?: { files: number; damaged: number };
  passedOver?: string;
}

export const job: Job<CatalogJobOptions, CatalogPiece> = {
  name: 'catalog',
  floppyMs: ({ hash, nested }) => (hash || nested ? 0.5 : 0.1),
  prepare(options): (file: WalkedFile) => Iterable<CatalogPiece> {
    const cataloguer = new Cataloguer(options);
    const format = CATALOG_FORMATS[options.format](options.hash ?? false);
    return function* (file): Generator<CatalogPiece> {
      for (const item of cataloguer.itemsOf(file)) {
        if (!('files' in item)) {
          yield 'error' in item
            ? { text: format.failure(item) }
            : { text: '', passedOver: `${item.image}: ${item.passedOver}` };
          continue;
        }
        const counts = { files: item.files.length, damaged: item.files.filter(({ damage }) => damage).length };
        yield { text: format.volume(item), counts };
      }
    };
  },
};
