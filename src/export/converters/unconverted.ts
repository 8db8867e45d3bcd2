// Says why a file has no conversion.

import type { SourceFile } from '../conversion.js';
import { looksLikeFont } from '../fonts/bitmap-font.js';

const KINDS: readonly (readonly [types: string, kind: string])[] = [
  ['APPL', 'an application'],
  ['FNDR BTFL DTFL FOLD', 'part of the Finder'],
  ['ZSYS zsys INIT cdev RDEV PRES PRER LROM KCAP dahd appe thng', 'system software'],
  ['DFIL dfil', 'desk accessories'],
];

const DOCUMENTS: readonly (readonly [types: string, kind: string])[] = [
  ['XLS XLS3 XLS4 XLS5 XLW4', 'a sheet of Excel 2 or later'],
  ['MCBN XLC XLC3 XLC4', 'an Excel chart'],
  ['MPBN', 'a Multiplan sheet'],
  ['STAK', 'a HyperCard stack'],
  ['W6BN W8BN', 'a document of Word 6 or later'],
  ['MW2D', 'a MacWrite II document'],
];

function kindIn(table: typeof KINDS, type = ''): string | undefined {
  return table.find(([types]) => types.split(' ').includes(type.trimEnd()))?.[1];
}

export function isSoftware(type?: string): boolean {
  return kindIn(KINDS, type) !== undefined;
}

/** `withResources` is whether its resources were converted too. */
export function whyUnconverted({ type, data, rsrc, resources }: SourceFile, withResources: boolean): string {
  if (data.length === 0 && rsrc.length === 0) return 'empty';
  const document = kindIn(DOCUMENTS, type);
  if (document) return `${document}, which has no converter`;
  const kind = kindIn(KINDS, type) ?? (data.length > 0 ? 'data of an unknown format' : 'only resources');
  if (withResources) return kind;
  const held = [
    resources().some(({ type, data }) => (type === 'FONT' || type === 'NFNT') && looksLikeFont(data)) && 'fonts',
    resources().some(({ type }) => type === 'PICT') && 'pictures',
  ].filter(Boolean);
  return held.length > 0 ? `${kind}, with ${held.join(' and ')} that --resources converts` : kind;
}
