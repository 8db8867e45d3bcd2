import { csv } from './csv.js';
import { dfxml } from './dfxml.js';
import type { CatalogFormat } from './format.js';
import { jsonLines } from './json-lines.js';

export type CatalogFormatName = 'jsonl' | 'csv' | 'dfxml';

export const CATALOG_FORMATS: Record<CatalogFormatName, (withHashes: boolean) => CatalogFormat> = {
  jsonl: () => jsonLines(),
  csv: (withHashes) => csv(withHashes),
  dfxml: () => dfxml(),
};
