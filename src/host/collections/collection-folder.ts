// The folder that `--each` writes into. A volume's folder is filled under a hidden name and renamed when it is done,
// and a record says what it was made from. So a run can be stopped at any moment, and the next takes up the rest.

import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { utf8, utf8Length } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { HostNames, toHostName } from '../../path/host-names.js';
import { ifHostAllows, onHost } from '../files/host-errors.js';
import { STANDARD_INPUT } from '../files/host-file.js';
import { isRunning } from '../files/processes.js';
import { uniqueToken, writeFiles } from '../files/safe-write.js';
import { OutputFolder } from '../transfer/output-folder.js';
import type { WalkedFile } from './walk.js';

export const STATE_FOLDER = '.mfsutil-each';

/** Which image a folder is for, and under what name. */
export interface Claim {
  source: string;
  /** The folder's name, or the start of it where the image holds members or partitions. */
  base: string;
}

export interface VolumeRecord<Report> extends Claim {
  folder: string;
  /** The command, its options, and the image's size and date. If any of them differs, so would the folder. */
  recipe: string;
  report: Report;
}

/** No image's name has this, so the names of two images' volumes never meet. */
const VOLUME_MARK = '#';
const MAX_BASE_BYTES = 150;
const MAX_MEMBER_BYTES = 70;
const RECORD_EXTENSION = '.json';
/** A folder or a record that is being written, with the id of its process. */
const UNFINISHED = /^(?:\.mfsutil-)?(\d+)-\w+\.(?:partial|tmp)$/;

function spell(name: string, maxBytes: number): string {
  const characters = [...name];
  const spelled = (): string => toHostName(characters.join('')).replaceAll(VOLUME_MARK, '%23').replace(/^\./, '%2E');
  // The end of a path tells most.
  while (utf8Length(spelled()) > maxBytes) characters.shift();
  return spelled();
}

export function volumeFolderName(base: string, volumeNumber: number, members: readonly string[]): string {
  const member = members.at(-1)?.split('/').at(-1)?.replaceAll('"', '');
  return member === undefined ? base : `${base} ${VOLUME_MARK}${volumeNumber} ${spell(member, MAX_MEMBER_BYTES)}`;
}

export class CollectionFolder {
  readonly path: string;
  readonly #state: string;

  constructor(path: string) {
    this.path = path;
    this.#state = join(path, STATE_FOLDER);
  }

  /** Makes the folder, and clears away what a stopped run left half done. Gives the way to name each image's folder. */
  prepare(reserved: readonly string[]): (file: WalkedFile) => Claim {
    new OutputFolder({ output: this.path }, '').makeDirectory([STATE_FOLDER]);
    const bases = new Map<string, string>();
    for (const { source, base } of this.records()) bases.set(source, base);
    const names = onHost(this.path, () => {
      for (const name of readdirSync(this.#state)) {
        const owner = UNFINISHED.exec(name)?.[1];
        if (owner && !isRunning(Number(owner))) rmSync(join(this.#state, name), { recursive: true, force: true });
      }
      return new HostNames([...reserved, ...bases.values(), ...readdirSync(this.path)], (name) =>
        spell(name, MAX_BASE_BYTES),
      );
    });
    return ({ path, label, names: below }): Claim => {
      const source = ifHostAllows(() => realpathSync.native(Buffer.from(path), 'latin1')) ?? label;
      // An image that is named twice gets a second folder, or two threads would fill the one.
      const known = bases.get(source);
      bases.delete(source);
      return { source, base: known ?? names.claim(below.join(' - ')) };
    };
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
    wanted: Omit<VolumeRecord<Report>, 'report'>,
    force: boolean,
    fill: (output: string) => Report,
  ): { report: Report; isEarlier: boolean } {
    const target = join(this.path, wanted.folder);
    const existing = onHost(target, () => lstatSync(target, { throwIfNoEntry: false }));
    const earlier = existing && this.#read<Report>(wanted.folder);
    if (earlier && !force && earlier.source === wanted.source && earlier.recipe === wanted.recipe) {
      return { report: earlier.report, isEarlier: true };
    }
    if (existing && !(force && existing.isDirectory())) {
      const reason = earlier ? 'was made with other options, or before the image changed' : 'already exists';
      throw new MfsError('EEXIST', reason, {
        subject: target,
        hint: 'use --force to write over it, or another folder with -o',
      });
    }
    const save = (record: VolumeRecord<Report | undefined>): void =>
      writeFiles([{ path: this.#recordPath(wanted.folder), bytes: utf8(JSON.stringify(record)) }], { force: true });
    if (existing) {
      // Until it is done again, the folder fits no recipe. It keeps whatever else the user has put in it.
      save({ ...wanted, recipe: '', report: earlier?.report });
      const report = fill(target);
      save({ ...wanted, report });
      return { report, isEarlier: false };
    }
    const partial = join(this.#state, `${uniqueToken()}.partial`);
    try {
      onHost(target, () => mkdirSync(partial));
      const report = fill(partial);
      save({ ...wanted, report });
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

  #recordPath(folder: string): string {
    return join(this.#state, folder + RECORD_EXTENSION);
  }

  /** A record that cannot be read is as good as none. Its names must be ones that this class could have given. */
  #read<Report>(folder: string): VolumeRecord<Report> | undefined {
    try {
      const record: VolumeRecord<Report> = JSON.parse(readFileSync(this.#recordPath(folder), 'utf8'));
      const isOwn = record.base === folder || folder.startsWith(`${record.base} ${VOLUME_MARK}`);
      return isOwn && record.folder === folder && !record.base.startsWith('.') ? record : undefined;
    } catch {
      return undefined;
    }
  }
}

/** What tells whether an image has changed. A pipe is never the same twice. */
export function stampOf({ path }: WalkedFile): string {
  const stats = ifHostAllows(() => statSync(Buffer.from(path)));
  return (stats && !stats.isFile()) || path === STANDARD_INPUT ? uniqueToken() : `${stats?.size} ${stats?.mtimeMs}`;
}
