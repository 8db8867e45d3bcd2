// Host file names that are the same on every OS, and that can be turned back.

import { utf8Length } from '../base/bytes.js';
import { SIDECAR_PREFIX } from '../mac/wrappers/sidecars.js';
import { lineageOf, type VolumeNode } from './volume-tree.js';

const MAX_HOST_NAME_BYTES = 255;
/** For a UTF-16 code unit, in UTF-8 or escaped. */
const MAX_BYTES_PER_UNIT = 3;
const EMPTY_NAME = '%';
const UNSAFE =
  /[%/\\:*?"<>|\0-\x1f\x7f]|[. ]$|^\.(?=_)|^(?=(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$))./gi;

export function toHostName(name: string): string {
  const escaped = name.replace(
    UNSAFE,
    (unsafe) => `%${unsafe.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
  return escaped || EMPTY_NAME;
}

/** Undoes `toHostName`. A name that it would not have produced, like "100%" or "a%20b", stays as it is. */
export function fromHostName(hostName: string): string {
  const name = hostName.replace(/%([0-7][0-9A-F])/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return toHostName(name) === hostName ? name : hostName;
}

/** What macOS and Windows take for one name. */
export function collisionKey(hostName: string): string {
  return hostName.normalize('NFD').toUpperCase().toLowerCase();
}

/** Hands out the names of one host directory, so that none collides with another on any OS. */
export class HostNames {
  readonly #taken = new Set<string>();
  readonly #nextCopy = new Map<string, number>();
  /** For names that are alike once shortened and folded, so that each does not try all the numbers before its own. */
  readonly #firstUntried = new Map<string, number>();
  readonly #spell: (name: string) => string;

  constructor(reserved: readonly string[] = [], spell: (name: string) => string = toHostName) {
    for (const name of reserved) this.#taken.add(collisionKey(name));
    this.#spell = spell;
  }

  /** A name that is free with each of `extensions` after it, and short enough to have a sidecar. */
  claim(name: string, extensions: readonly string[] = ['']): string {
    const room = MAX_HOST_NAME_BYTES - SIDECAR_PREFIX.length - Math.max(...extensions.map(utf8Length));
    const whole = this.#spell(name);
    const fits = utf8Length(whole) <= room;
    let copy = this.#nextCopy.get(whole) ?? 1;
    let base = copy === 1 && fits && this.#take(whole, extensions) ? whole : undefined;
    while (base === undefined) {
      const digits = String(copy).length;
      const [least, end] = [Math.max(fits ? 2 : 1, 10 ** (digits - 1)), 10 ** digits];
      const stem = this.#shortened(name, room - '~'.length - digits);
      const family = `${least}/${extensions.join('/')}/${collisionKey(stem)}`;
      const untried = this.#firstUntried.get(family) ?? least;
      const skipsNone = copy <= untried;
      copy = Math.max(copy, untried);
      while (copy < end && !this.#take(`${stem}~${copy}`, extensions)) copy++;
      if (skipsNone) this.#firstUntried.set(family, Math.min(end, copy + 1));
      if (copy < end) base = `${stem}~${copy}`;
    }
    this.#nextCopy.set(whole, copy + 1);
    return base;
  }

  /** Takes the name with all its extensions, unless one of those is taken. */
  #take(base: string, extensions: readonly string[]): boolean {
    const keys = extensions.map((extension) => collisionKey(base + extension));
    if (keys.some((key) => this.#taken.has(key))) return false;
    for (const key of keys) this.#taken.add(key);
    return true;
  }

  /** As much of the start of `name` as can be spelled in `room` bytes. */
  #shortened(name: string, room: number): string {
    let kept = name.length;
    const excess = (): number => utf8Length(this.#spell(name.slice(0, kept))) - room;
    for (let over = excess(); over > 0; over = excess()) kept -= Math.ceil(over / MAX_BYTES_PER_UNIT);
    // Half of a surrogate pair is no character.
    if ((name.codePointAt(kept - 1) ?? 0) > 0xffff) kept--;
    return this.#spell(name.slice(0, kept));
  }
}

/**
 * Gives each node of a volume its path on the host, without the extension. Whole directories are named at once, so
 * a file gets the same name whether it is written alone or with the rest.
 */
export function hostPathPlanner(
  fileExtensions: readonly string[],
  reservedAtRoot: readonly string[] = [],
): (node: VolumeNode) => string[] {
  const names = new Map<VolumeNode, string>();
  const nameOf = (node: VolumeNode): string => {
    if (!names.has(node)) {
      const directory = new HostNames(node.parent?.parent ? [] : reservedAtRoot);
      for (const child of node.parent?.children ?? []) {
        names.set(child, directory.claim(child.name, child.kind === 'file' ? fileExtensions : undefined));
      }
    }
    return names.get(node) ?? '';
  };
  return (node): string[] => lineageOf(node).map(nameOf);
}

/** `path` with `extension` on its last component, and `prefix` before it. */
export function withAffixes(path: readonly string[], extension: string, prefix = ''): string[] {
  return [...path.slice(0, -1), `${prefix}${path.at(-1)}${extension}`];
}
