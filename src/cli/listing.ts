import type { FileStat } from '../api/volume-stat.js';
import { descendantsOf, type VolumeNode } from '../path/volume-tree.js';
import type { ReportOptions } from './common-options.js';
import { type Column, displayCode, printTable } from './display.js';

export interface ListingOptions extends ReportOptions {
  long?: boolean;
  null?: boolean;
  recursive?: boolean;
}

export interface Listing {
  directory?: VolumeNode;
  nodes: readonly VolumeNode[];
}

const COLUMNS: readonly Column[] = [
  { title: 'Type' },
  { title: 'Creator' },
  { title: 'Data', align: 'right' },
  { title: 'Rsrc', align: 'right' },
  { title: 'Modified (UTC)' },
  { title: 'Name' },
];

function row({ kind, type, creator, dataSize, rsrcSize, modified, name }: FileStat): (string | number)[] {
  const date = modified.slice(0, 16).replace('T', ' ');
  if (kind === 'directory') return ['dir', '-', '-', '-', date, name];
  return [displayCode(type), displayCode(creator), dataSize, rsrcSize, date, name];
}

/** Like `ls`: the files named, then each directory's content. */
export function listingsOf(nodes: readonly VolumeNode[], recursive = false): Listing[] {
  const files = nodes.filter(({ kind }) => kind === 'file');
  const directories = nodes
    .flatMap((node) => (recursive ? [node, ...descendantsOf(node)] : node))
    .filter(({ kind }) => kind === 'directory');
  const contents = directories.map((directory) => ({ directory, nodes: directory.children }));
  return files.length > 0 ? [{ nodes: files }, ...contents] : contents;
}

export function printLongListing(files: readonly FileStat[]): void {
  printTable(COLUMNS, files.map(row));
}
