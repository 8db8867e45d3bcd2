// Searches the text of every document in a file: an image, a path inside one, or a loose document.

import { existsSync } from 'node:fs';
import { sep } from 'node:path';
import { LOOSE_FILES } from '../../api/made-up-volume.js';
import { NestedWalk } from '../../api/nested.js';
import { anyVolume, openChosen, type VolumeOptions } from '../../api/open.js';
import { type OpenVolume, ownerOf } from '../../api/open-volume.js';
import { recoveredNames, volumeOfForks } from '../../api/recover/plain-forks.js';
import { recoverOpened } from '../../api/recover/recover.js';
import { selectNodes, verdictOnNodes } from '../../api/select.js';
import { textReader } from '../../api/texts.js';
import { attempt, ifPossible, MfsError, type PlainError, plainError, revivedError } from '../../base/errors.js';
import { compilePattern, type PatternOptions } from '../../base/pattern.js';
import type { Verdict } from '../../base/verdict.js';
import { ownerOfSidecar } from '../../mac/wrappers/sidecars.js';
import { isArchive } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { Namespace } from '../namespace/namespace.js';
import { openLooseFiles } from '../transfer/export-loose.js';
import { inWalkedFile, newScratch, type Visit, visitContents } from './each-volume.js';
import { describeVolumePath, type VolumePath, volumePathOf } from './volume-path.js';
import type { WalkedFile } from './walk.js';

export interface SearchOptions extends VolumeOptions, PatternOptions {
  pattern: string;
  nested?: boolean;
  deleted?: boolean;
  /** With either, no line is kept. With `count`, a document with no match is a result too. */
  filesWithMatches?: boolean;
  count?: boolean;
}

export interface Found extends VolumePath {
  /** The name of its volume, unless it is a loose file. */
  volume?: string;
  /** Its `path` then ends in the name that `recover` saves it under. */
  isDeleted?: boolean;
  count: number;
  lines: { line: number; text: string }[];
}

/** What came of one volume, with those inside it, or of a loose file. */
export interface Searched {
  found: Found[];
  /** The paths of files that may be documents, in formats that have no converter. */
  unread: string[];
  warnings: string[];
  errors: PlainError[];
}

class Search {
  readonly result: Searched = { found: [], unread: [], warnings: [], errors: [] };
  readonly #options: SearchOptions;
  readonly #pattern: RegExp;
  readonly #textOf = textReader();
  #walk: NestedWalk | undefined;

  constructor(options: SearchOptions, pattern: RegExp) {
    this.#options = options;
    this.#pattern = pattern;
  }

  /** A volume that cannot be listed may still have deleted files. */
  inOpened(opened: Opened, place: VolumePath): void {
    const image = attempt(() => openChosen(opened, this.#options));
    if (image instanceof MfsError) this.#tell({ warnings: [], errors: [image] }, place);
    else this.inNode(image.root, place);
    if (this.#options.deleted) this.#inDeleted(opened, place);
  }

  /** `place` is the way to `target`. */
  inNode(target: VolumeNode, place: VolumePath): void {
    const image = ownerOf(target);
    const start = target.parent ? image.pathOf(target).length : 0;
    const volume = image.filesystem === LOOSE_FILES ? undefined : image.name;
    const read: VolumeNode[] = [];
    if (this.#options.nested) this.#walk ??= new NestedWalk(image, this.#options);
    for (const node of selectNodes([target]).filter(({ kind }) => kind === 'file')) {
      const way = { ...place, path: place.path + image.pathOf(node).slice(start) };
      if (!this.#enter(node, way) && this.#inFile(node, { ...way, volume })) read.push(node);
    }
    this.#tell(verdictOnNodes([target], { lists: target.kind === 'directory' }), place);
    this.#tell(verdictOnNodes(read, { reads: true }), place);
  }

  /** False if the file holds no volume, or those are not wanted. */
  #enter(node: VolumeNode, place: VolumePath): boolean {
    const volumes = attempt(() => this.#walk?.volumesIn(node) ?? []);
    if (volumes instanceof MfsError) {
      this.#tell({ warnings: [], errors: [volumes.within('not entered')] }, place);
      return true;
    }
    for (const { opened, image } of volumes) {
      const inner = { ...place, path: volumePathOf(place.path, opened).path };
      this.inNode(image.root, inner);
      if (this.#options.deleted) this.#inDeleted(opened, inner);
    }
    return volumes.length > 0;
  }

  /** True if the result relies on the file's bytes. What damage has done to a deleted file is no news. */
  #inFile(node: VolumeNode, place: Omit<Found, 'count' | 'lines'>): boolean {
    const { text, isUnread, error } = this.#textOf(node);
    if (text !== undefined) this.#match(text, place);
    if (place.isDeleted) return false;
    // An archive may have packed it by a method that is not read.
    if (isUnread || error?.code === 'EFTYPE') this.result.unread.push(describeVolumePath(place));
    if (error && error.code !== 'EFTYPE') this.#tell({ warnings: [], errors: [error] }, place);
    return text !== undefined;
  }

  #inDeleted(opened: Opened, place: VolumePath): void {
    if (isArchive(opened.found)) return;
    const forks = recoverOpened(opened, this.#options);
    const names = recoveredNames(forks);
    for (const [index, node] of volumeOfForks('', forks, this.#options.encoding).root.children.entries())
      this.#inFile(node, {
        ...place,
        path: `${place.path}/${names[index]}`,
        volume: opened.volume().name,
        isDeleted: true,
      });
  }

  #match(text: string, place: Omit<Found, 'count' | 'lines'>): void {
    const { filesWithMatches, count: isCounting } = this.#options;
    const found: Found = { ...place, count: 0, lines: [] };
    const lines = text.split('\n');
    if (lines.at(-1) === '') lines.pop();
    for (const [index, line] of lines.entries()) {
      if (!this.#pattern.test(line)) continue;
      found.count++;
      if (filesWithMatches) break;
      if (!isCounting) found.lines.push({ line: index + 1, text: line });
    }
    if (found.count > 0 || (isCounting && !filesWithMatches)) this.result.found.push(found);
  }

  #tell({ warnings, errors }: Verdict, place: VolumePath): void {
    const label = describeVolumePath(place);
    this.result.warnings.push(...warnings.map((text) => (text.startsWith(`${label}: `) ? text : `${label}: ${text}`)));
    this.result.errors.push(...errors.map((error) => plainError(error.within(label))));
  }
}

/** Its file is read with it. */
function isSidecar(path: string): boolean {
  const role = ownerOfSidecar(path.replaceAll(sep, '/').split('/'));
  return role !== undefined && existsSync(role.owner.join('/'));
}

/** Searches one file after another. Throws EUSAGE for a bad pattern. */
export class TextSearcher {
  readonly #options: SearchOptions;
  readonly #pattern: RegExp;
  readonly #scratch = newScratch();

  constructor(options: SearchOptions) {
    this.#options = anyVolume(options);
    this.#pattern = compilePattern(options.pattern, options);
  }

  *visitsOf(file: WalkedFile): Generator<Visit<Searched>> {
    const [{ label }, options] = [file, this.#options];
    const inOpened = (opened: Opened): Searched =>
      this.#searched((search) => search.inOpened(opened, volumePathOf(label, opened)));
    let isFirst = true;
    for (const visit of inWalkedFile(
      file,
      options,
      (all) => visitContents(label, all, options, inOpened),
      this.#scratch,
    )) {
      const isNoVolume = isFirst && 'error' in visit;
      isFirst = false;
      if (isNoVolume && isSidecar(label)) return;
      const result =
        isNoVolume && (file.error ? this.#insideImage(label, file.error) : this.#loose(label, visit.error));
      if (result instanceof MfsError) yield { image: label, error: plainError(result) };
      else yield result ? { image: label, volumeNumber: options.volume ?? 1, result } : visit;
    }
  }

  #searched(work: (search: Search) => void): Searched {
    const search = new Search(this.#options, this.#pattern);
    work(search);
    return search.result;
  }

  /** A document or a folder on a volume. */
  #insideImage(path: string, { code }: PlainError): Searched | MfsError | undefined {
    if (code !== 'ENOTDIR' && code !== 'ENOENT') return undefined;
    const namespace = new Namespace(this.#options);
    try {
      const place = attempt(() => namespace.enterInnermost(path));
      if (place instanceof MfsError)
        return place.subject === path ? new MfsError(place.code, place.reason, { hint: place.hint }) : place;
      const way = { path: path.replace(/\/+$/, ''), pick: this.#options.volume };
      return this.#searched((search) => search.inNode(place.node, way));
    } finally {
      namespace.close();
    }
  }

  #loose(path: string, refusal: PlainError): Searched | undefined {
    const open = (): OpenVolume => openLooseFiles([path], revivedError(refusal), this.#options).image;
    const [node] = (this.#options.filesystem === 'any' && ifPossible(open)?.root.children) || [];
    return node && this.#searched((search) => search.inNode(node, { path }));
  }
}
