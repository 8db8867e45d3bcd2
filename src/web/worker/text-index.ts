// The names and text of one volume, read a little at a time and kept for the next search.

import type { OpenVolume } from '../../api/open-volume.js';
import { textReader } from '../../api/texts.js';
import { descendantsOf } from '../../path/volume-tree.js';
import type { Match } from '../protocol.js';
import { MOST_PREVIEWED_BYTES } from './shown-volume.js';

interface Entry extends Omit<Match, 'excerpt'> {
  /** With its comment. */
  text: string;
  foldedName: string;
  foldedText: string;
}

const CONTEXT = 60;

/** Without case or accents, and as long as before, so that a place in it is one in the text. */
function fold(text: string): string {
  return text.replace(/[^\0-\x7f]/g, (letter) => letter.normalize('NFD')[0] ?? letter).toLowerCase();
}

function excerptOf({ text, foldedText }: Entry, words: readonly string[]): Match['excerpt'] {
  const word = words.find((one) => foldedText.includes(one));
  if (word === undefined) return undefined;
  const start = foldedText.indexOf(word);
  const end = start + word.length;
  const parts = [
    (start > CONTEXT ? '…' : '') + text.slice(Math.max(0, start - CONTEXT), start),
    text.slice(start, end),
    text.slice(end, end + CONTEXT) + (text.length > end + CONTEXT ? '…' : ''),
  ];
  return parts.map((part) => part.replace(/\s+/g, ' '));
}

export class TextIndex {
  /** Each step reads one more file. */
  readonly reading: Generator<void, void>;
  /** How many files may be documents, and were not read in full. */
  unread = 0;
  readonly #entries: Entry[] = [];

  constructor(image?: OpenVolume) {
    this.reading = this.#read(image);
  }

  /** The files read so far that have every word, in the name or the text. */
  find(query: string): Match[] {
    const words = fold(query.normalize('NFC')).split(/\s+/).filter(Boolean);
    return this.#entries
      .filter(({ foldedName, foldedText }) =>
        words.every((word) => foldedName.includes(word) || foldedText.includes(word)),
      )
      .map((entry) => ({ inode: entry.inode, name: entry.name, path: entry.path, excerpt: excerptOf(entry, words) }));
  }

  *#read(image?: OpenVolume): Generator<void, void> {
    if (!image) return;
    const textOf = textReader();
    for (const node of descendantsOf(image.root).filter(({ kind }) => kind === 'file')) {
      const { inode, name, path, comment, dataSize, rsrcSize } = image.stat(node);
      const found = dataSize + rsrcSize <= MOST_PREVIEWED_BYTES ? textOf(node) : undefined;
      if (!found || found.isUnread || found.error) this.unread++;
      const text = [comment ?? [], found?.text ?? []].flat().join('\n');
      this.#entries.push({ inode, name, path, text, foldedName: fold(name), foldedText: fold(text) });
      yield;
    }
  }
}
