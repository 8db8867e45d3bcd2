// The folder that `--each` writes into. A volume's folder is filled under a hidden name and renamed when it is done,
// and a record says what it was made from. So a run can be stopped at any moment, and the next takes up the rest.

import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { latin1, utf8, utf8Length } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import { HostNames, toHostName } from '../../path/host-names.js';
import { ifHostAllows, onHost } from '../files/host-errors.js';
import { isRunning } from '../files/processes.js';
import { NO_INPUTS, uniqueToken, writeFiles } from '../files/safe-write.js';
import { OutputFolder } from '../transfer/output-folder.js';
import { digestOf, type ImagePlace, placeOf, realPathOf } from './image-identity.js';
import { namesOf, type WalkedFile } from './walk.js';

export const STATE_FOLDER = '.mfsutil-each';

/** Which image a folder is for, and under what name. */
export interface Claim extends ImagePlace {
  /** The folder's name, or the start of it where the image holds members or partitions. */
  base: string;
  /** True if the command also reads something in that folder. */
  holdsInput: boolean;
}

export interface VolumeRecord<Report> extends Pick<Claim, 'source' | 'base'> {
  folder: string;
  /** As JSON: the command, its options, and the image's stamp. If any of them differs, so would the folder. */
  recipe: string;
  /** The stamps of the image's other files, such as a sidecar. Format version 2 has neither this nor `digest`. */
  parts?: string;
  digest?: string;
  report: Report;
}

/** What is kept in memory of the records of one image. */
type Earlier = Pick<VolumeRecord<unknown>, 'source' | 'base' | 'digest'> & { stamp?: string; folders: string[] };

/** No image's name has this, so the names of two images' volumes never meet. */
const VOLUME_MARK = '#';
const MAX_BASE_BYTES = 150;
const MAX_MEMBER_BYTES = 70;
const MAX_CHARACTER_BYTES = 4;
const RECORD_EXTENSION = '.json';
const STAMP_IN_RECIPE = /(?<=")[^"]*(?="\]$)/;
/** What format version 2 recorded for an image inside another. */
const UNKNOWN_STAMP = 'undefined undefined';
/** A folder or a record that is being written, with the id of its process. */
const UNFINISHED = /^(?:\.mfsutil-)?(\d+)-\w+\.(?:partial|tmp)$/;

function spell(name: string, maxBytes: number): string {
  // The end of a path tells most.
  const characters = [...name].slice(-maxBytes);
  const spelled = (): string => toHostName(characters.join('')).replaceAll(VOLUME_MARK, '%23').replace(/^\./, '%2E');
  const excess = (): number => utf8Length(spelled()) - maxBytes;
  for (let over = excess(); over > 0; over = excess()) characters.splice(0, Math.ceil(over / MAX_CHARACTER_BYTES));
  return spelled();
}

export function volumeFolderName(base: string, volumeNumber: number, members: readonly string[]): string {
  const member = members.at(-1)?.split('/').at(-1)?.replaceAll('"', '');
  return member === undefined ? base : `${base} ${VOLUME_MARK}${volumeNumber} ${spell(member, MAX_MEMBER_BYTES)}`;
}

function isFolderOf(base: string, folder: string): boolean {
  return folder === base || folder.startsWith(`${base} ${VOLUME_MARK}`);
}

export class CollectionFolder {
  readonly path: string;
  readonly #state: string;

  constructor(path: string) {
    this.path = path;
    this.#state = join(path, STATE_FOLDER);
  }

  /** Makes the folder, and clears away what a stopped run left half done. Gives the way to name each image's folder. */
  prepare(reserved: readonly string[], operands: readonly string[]): (file: WalkedFile) => Claim {
    new OutputFolder({ output: this.path }, '', NO_INPUTS).finishFolder([STATE_FOLDER]);
    const earlier = new Map<string, Earlier>();
    for (const { source, base, digest, recipe, folder } of this.records()) {
      const folders = earlier.get(source)?.folders ?? [];
      folders.push(folder);
      earlier.set(source, { source, base, digest, stamp: STAMP_IN_RECIPE.exec(recipe)?.[0], folders });
    }
    const bases = Array.from(earlier.values(), ({ base }) => base);
    const names = onHost(this.path, () => {
      for (const name of readdirSync(this.#state)) {
        const owner = UNFINISHED.exec(name)?.[1];
        if (owner && !isRunning(Number(owner))) rmSync(join(this.#state, name), { recursive: true, force: true });
      }
      return new HostNames([...reserved, ...bases, ...readdirSync(this.path)], (name) => spell(name, MAX_BASE_BYTES));
    });
    const inside = `${realPathOf(latin1(Buffer.from(this.path)))}${sep}`;
    const inputFolders = operands.flatMap((path) => {
      const { source } = placeOf(latin1(Buffer.from(path)));
      return source.startsWith(inside)
        ? Buffer.from(source.slice(inside.length).split(sep)[0] ?? '', 'latin1').toString()
        : [];
    });
    const gone = lazy(() =>
      groupBy(
        [...earlier.values()].filter(({ source }) => !placeOf(source).host),
        ({ digest, source, stamp }) => digest ?? `${basename(source)} ${stamp}`,
      ),
    );
    const movedTo = (place: ImagePlace): Earlier | undefined => {
      const name = basename(place.source);
      const keys = gone().size > 0 && place.host ? [digestOf(place) ?? '', `${name} ${place.stamp}`] : [];
      const alike = keys.flatMap((key) => gone().get(key) ?? []).filter(({ source }) => earlier.has(source));
      return alike.find(({ source }) => basename(source) === name) ?? alike[0];
    };
    return (file): Claim => {
      const { path, label } = file;
      const place = placeOf(latin1(Buffer.from(path)));
      const known = earlier.get(place.source) ?? earlier.get(label) ?? movedTo(place);
      if (known && place.host && (known.source !== place.source || known.stamp === UNKNOWN_STAMP))
        this.#carryOver(known, place);
      // An image that is named twice gets a second folder, or two threads would fill the one.
      if (known) earlier.delete(known.source);
      const base = known?.base ?? names.claim(namesOf(file).join(' - '));
      return { base, holdsInput: inputFolders.some((folder) => isFolderOf(base, folder)), ...place };
    };
  }

  /** Makes an image's records speak of where it is now. One with no stamp counts if the image has not changed since. */
  #carryOver({ folders, stamp }: Earlier, place: ImagePlace): void {
    for (const record of folders.flatMap((folder) => this.#read(folder) ?? [])) {
      const madeMs = ifHostAllows(() => statSync(this.#recordPath(record.folder)).mtimeMs) ?? 0;
      const isCurrent = stamp !== UNKNOWN_STAMP || (place.changedMs ?? Infinity) <= madeMs;
      this.#save({
        ...record,
        source: place.source,
        recipe: isCurrent ? record.recipe.replace(STAMP_IN_RECIPE, place.stamp) : '',
      });
    }
  }

  /** The finished volumes of this run and of earlier ones, in the order of their folders. */
  *records<Report>(): Generator<VolumeRecord<Report>> {
    for (const name of onHost(this.#state, () => readdirSync(this.#state)).sort()) {
      const record = name.endsWith(RECORD_EXTENSION) ? this.#read<Report>(basename(name, RECORD_EXTENSION)) : undefined;
      if (record) yield record;
    }
  }

  /**
   * Has `fill` write a volume's folder, unless an earlier run did. `fill` throws if the folder is not worth keeping.
   * Throws EEXIST for a folder that was made in another way, unless `force`.
   */
  complete<Report>(
    { source, base, holdsInput }: Claim,
    made: Pick<VolumeRecord<Report>, 'folder' | 'recipe' | 'parts'> & { digest(): string | undefined },
    force: boolean,
    fill: (output: string) => Report,
  ): { report: Report; isEarlier: boolean } {
    const wanted = { source, base, ...made };
    const target = join(this.path, wanted.folder);
    const existing = onHost(target, () => lstatSync(target, { throwIfNoEntry: false }));
    const earlier = existing && this.#read<Report>(wanted.folder);
    const isSame =
      earlier?.source === source && earlier.recipe === made.recipe && (earlier.parts ?? made.parts) === made.parts;
    if (isSame && !force) return { report: earlier.report, isEarlier: true };
    if (existing && holdsInput) {
      const reason = 'holds an input of this command, and so is never overwritten';
      throw new MfsError('EEXIST', reason, { subject: target, hint: 'choose another folder with -o' });
    }
    if (existing && !(force && existing.isDirectory())) {
      const reason = earlier ? 'was made with other options, or before the image changed' : 'already exists';
      throw new MfsError('EEXIST', reason, {
        subject: target,
        hint: 'use --force to write over it, or another folder with -o',
      });
    }
    const save = (report?: Report, recipe = made.recipe): void =>
      this.#save({ ...wanted, recipe, digest: made.digest(), report });
    if (existing) {
      // Until it is done again, the folder fits no recipe. It keeps whatever else the user has put in it.
      save(earlier?.report, '');
      const report = fill(target);
      save(report);
      return { report, isEarlier: false };
    }
    const partial = join(this.#state, `${uniqueToken()}.partial`);
    try {
      onHost(target, () => mkdirSync(partial));
      const report = fill(partial);
      save(report);
      onHost(target, () => renameSync(partial, target));
      return { report, isEarlier: false };
    } catch (error) {
      ifHostAllows(() => rmSync(partial, { recursive: true, force: true }));
      throw error;
    }
  }

  /** What a walk for images must stay out of, or it would take what was extracted for more of them. */
  ownFolders(): string[] {
    return [this.path, this.#state, ...Array.from(this.records(), ({ folder }) => join(this.path, folder))];
  }

  hasFolder({ folder }: VolumeRecord<unknown>): boolean {
    return existsSync(join(this.path, folder));
  }

  #save(record: VolumeRecord<unknown>): void {
    const file = { path: this.#recordPath(record.folder), bytes: utf8(JSON.stringify(record)) };
    writeFiles([file], { force: true, inputs: NO_INPUTS });
  }

  #recordPath(folder: string): string {
    return join(this.#state, folder + RECORD_EXTENSION);
  }

  /** An unreadable record is ignored. So is one whose names this class could not have given. */
  #read<Report>(folder: string): VolumeRecord<Report> | undefined {
    try {
      const record: VolumeRecord<Report> = JSON.parse(readFileSync(this.#recordPath(folder), 'utf8'));
      return isFolderOf(record.base, folder) && record.folder === folder && !record.base.startsWith('.')
        ? record
        : undefined;
    } catch {
      return undefined;
    }
  }
}
