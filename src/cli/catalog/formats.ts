import type { CatalogFormat } from './format.js';

export type CatalogFormatName = 'jsonl' | 'csv' | 'dfxml';

export const CATALOG_FORMATS: Record<CatalogFormatName, (withHashes: boolean) => Promise<CatalogFormat>> = {
  jsonl: async () => (await import('./jsonl.js')).jsonLines(),
  csv: async (withHashes) => (await import('./csv.js')).csv(withHashes),
  dfxml: async () => (await import('./dfxml.js')).dfxml(),
};
