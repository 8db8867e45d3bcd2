import * as csvStringify from 'csv-stringify/sync';
import { escapeControls } from '../../base/phrases.js';
import { keptAsText } from '../../export/csv-text.js';
import type { CatalogFormat } from './format.js';

const FILE_COLUMNS = [
  'name',
  'path',
  'inode',
  'kind',
  'type',
  'creator',
  'finderInfo',
  'locked',
  'created',
  'modified',
  'dataSize',
  'rsrcSize',
];
const HASH_COLUMNS = ['dataSha256', 'rsrcSha256', 'damage'];
const FREE_TEXT_COLUMNS = ['image', 'volume', 'name', 'type', 'creator', 'error', 'comment'];

function asText(value: string, { column }: { column?: string | number }): string {
  return FREE_TEXT_COLUMNS.includes(String(column)) ? keptAsText(value) : escapeControls(value);
}

export function csv(withHashes: boolean): CatalogFormat {
  const columns = [
    'image',
    'volume',
    'volumeNumber',
    ...FILE_COLUMNS,
    ...(withHashes ? HASH_COLUMNS : []),
    'error',
    'filesystem',
    'comment',
  ];
  const rows = (records: object[]): string =>
    csvStringify.stringify(records, { columns, quoted_match: /^\s|\s$/, cast: { string: asText, boolean: String } });
  return {
    start: `${columns.join(',')}\n`,
    volume: ({ files, ...volume }): string => rows(files.map((file) => ({ ...volume, ...file }))),
    failure: (failure): string => rows([failure]),
    end: '',
  };
}
