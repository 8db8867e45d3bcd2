import { csv } from './csv.js';
import { dfxml } from './dfxml.js';
import type { CatalogFormat } from './format.js';

export type CatalogFormatName = 'jsonl' | 'csv' | 'dfxml';

function jsonLines(): CatalogFormat {
  return {
    start: '',
    volume({ image, volume, volumeNumber, filesystem, files }): string {
      // Splicing the shared keys in as text saves copying every record. A string's own quotes are escaped, so only
      // the gap between two records has a brace and a quote. The search is quickest from a rare character.
      const shared = JSON.stringify({ image, volume, volumeNumber, filesystem }).slice(0, -1);
      const records = JSON.stringify(files).slice('[{'.length, -1);
      const gap = `}\n${shared},"name":`.replaceAll('$', '$$$$');
      return files.length > 0 ? `${shared},${records.replaceAll('},{"name":', gap)}\n` : '';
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
