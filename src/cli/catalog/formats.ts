import { csv } from './csv.js';
import { dfxml } from './dfxml.js';
import type { CatalogFormat } from './format.js';

export type CatalogFormatName = 'jsonl' | 'csv' | 'dfxml';

function jsonLines(): CatalogFormat {
  return {
    start: '',
    volume({ image, volume, volumeNumber, filesystem, files }): string {
      // Splicing the shared keys in as text saves copying every record.
      const shared = JSON.stringify({ image, volume, volumeNumber, filesystem }).slice(0, -1);
      return files.map((file) => `${shared},${JSON.stringify(file).slice(1)}\n`).join('');
    },
    failure: (failure): string => `${JSON.stringify(failure)}\n`,
    end: '',
  };
}

export const CATALOG_FORMATS: Record<CatalogFormatName, (withHashes: boolean) => CatalogFormat> = {
  jsonl: jsonLines,
  csv: (withHashes) => csv(withHashes),
  dfxml: () => dfxml(),
};
