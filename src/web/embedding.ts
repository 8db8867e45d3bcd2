// How `mfsutil view` puts files into a copy of the page. They are inert elements after its end, which nothing runs.

import type { Finding } from '../base/findings.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';

export interface Embedded {
  /** The image comes first, and then the files that are part of it. */
  files: { name: string; modified: number }[];
  encoding?: string;
  layout?: TrackLayout;
  volume?: number;
  /** The findings that the image inherits from the volume that holds it. */
  doubts?: Finding[];
}

export const MANIFEST_ID = 'embedded';
export const PIECE_CLASS = 'piece';

export function manifestHtml(embedded: Embedded): string {
  const json = encodeURIComponent(JSON.stringify(embedded));
  return `<script type="text/plain" id="${MANIFEST_ID}">${json}</script>\n`;
}

export function parseManifest(text: string): Embedded {
  return JSON.parse(decodeURIComponent(text));
}

/** A file comes in pieces, since one string cannot hold a CD. */
export function pieceHtml(fileIndex: number, base64: string): string {
  return `<script type="text/plain" class="${PIECE_CLASS}" data-file="${fileIndex}">${base64}</script>\n`;
}
