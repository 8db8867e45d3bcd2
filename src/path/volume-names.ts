import { ifPossible } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { type Encoding, foldName } from '../mac/encodings.js';
import type { VolumeNode } from './volume-tree.js';

export const BY_INODE_DIRECTORY = '.vol';

/** The way to any file, so no name may stand in for it. */
const BY_INODE_PATH = /^\/\.vol\/\d+(\/|$)/;

/** A path spells a name's slash as a colon, as macOS does. No command line can hold a NUL. */
function spell(name: string): string {
  return /[/\0]/.test(name) ? name.replaceAll('/', ':').replaceAll('\0', '') : name;
}

function firstByKey(nodes: readonly VolumeNode[], keyOf: (name: string) => string): Map<string, VolumeNode> {
  const index = new Map<string, VolumeNode>();
  for (const node of nodes) {
    const key = keyOf(node.name);
    if (!index.has(key)) index.set(key, node);
  }
  return index;
}

/** Finds the names of one directory. An exact name beats one that differs in spelling, and that one in case. */
export class NameIndex {
  readonly #encoding: Encoding;
  readonly #exact: Map<string, VolumeNode>;
  readonly #hasLeadingSlash: boolean;
  readonly #spelled: () => Map<string, VolumeNode>;
  readonly #folded: () => Map<string, VolumeNode>;

  constructor({ children }: VolumeNode, encoding: Encoding) {
    this.#encoding = encoding;
    this.#exact = firstByKey(children, (name) => name);
    this.#hasLeadingSlash = children.some(({ name }) => name.startsWith('/'));
    this.#spelled = lazy(() => firstByKey(children, spell));
    this.#folded = lazy(() => firstByKey(children, (name) => foldName(spell(name))));
  }

  find(typed: string): VolumeNode | undefined {
    const exact = this.#exact.get(typed);
    if (exact || !ifPossible(() => this.#encoding.encode(typed))) return exact;
    const name = typed.normalize('NFC');
    return this.#exact.get(name) ?? this.#spelled().get(spell(name)) ?? this.#folded().get(foldName(spell(name)));
  }

  /** Like `find`, for a whole argument: a slash at its start is a path's, unless a name really starts with one. */
  findWhole(argument: string): VolumeNode | undefined {
    if (BY_INODE_PATH.test(argument)) return undefined;
    return argument.startsWith('/') ? this.#exact.get(argument) : this.find(argument);
  }

  hasNameLikePath(absolutePath: string): boolean {
    return this.#hasLeadingSlash && this.#exact.has(absolutePath);
  }

  /** The path component that leads to `node`, or undefined if only its inode does. */
  spellingOf(node: VolumeNode): string | undefined {
    const spelling = spell(node.name);
    return spelling !== '' && spelling !== '.' && spelling !== '..' && this.find(spelling) === node
      ? spelling
      : undefined;
  }
}
