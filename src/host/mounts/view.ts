// What a mounted volume looks like through the host's own calls, whether FUSE or WebDAV carries them.

import type { ForkHandle, OpenVolume } from '../../api/open-volume.js';
import { concat, roundUp } from '../../base/bytes.js';
import { errno } from '../../base/errors.js';
import { encodeAppleDoubleHeader } from '../../mac/wrappers/applesingle.js';
import { SIDECAR_PREFIX } from '../../mac/wrappers/sidecars.js';
import { collisionKey, HostNames, toHostName } from '../../path/host-names.js';
import type { VolumeNode } from '../../path/volume-tree.js';

export interface ViewEntry {
  node: VolumeNode;
  isSidecar: boolean;
}

export interface ViewStat {
  kind: VolumeNode['kind'];
  inode: number;
  mode: number;
  links: number;
  size: number;
  allocated: number;
  modified: Date;
}

export interface ViewOptions {
  /** Show each file's resource fork and Finder info as an AppleDouble file `._NAME`. */
  sidecars?: boolean;
  /** Spell names as `extract` does, which Windows allows. */
  portableNames?: boolean;
}

interface Listing {
  byName: Map<string, ViewEntry>;
  byKey: Map<string, ViewEntry>;
}

/** An unlisted entry at the root, through which a mount's server tells of itself. */
export const SERVER_PROBE_NAME = '.mfsutil-server';

/** Between the inodes of files and the spare ones. */
const SIDECAR_INODE_BIT = 2 ** 30;

/** A mount keeps names as they are wherever the host can hold them. */
function spellForMount(name: string): string {
  const spelled = name.replaceAll('/', ':').replaceAll('\0', '%00');
  return /^\.?\.?$|^\._/.test(spelled) ? `%${spelled && `2E${spelled.slice(1)}`}` : spelled;
}

export class MountView {
  readonly root: ViewEntry;
  readonly #image: OpenVolume;
  readonly #options: ViewOptions;
  readonly #listings = new Map<VolumeNode, Listing>();

  constructor(image: OpenVolume, options: ViewOptions) {
    this.root = { node: image.root, isSidecar: false };
    this.#image = image;
    this.#options = options;
  }

  entriesOf(directory: VolumeNode): Map<string, ViewEntry> {
    return this.#listingOf(directory).byName;
  }

  /** An entry by its listed name, in any case, composed or not. */
  listed(directory: VolumeNode, name: string): ViewEntry | undefined {
    const { byName, byKey } = this.#listingOf(directory);
    return byName.get(name) ?? byKey.get(collisionKey(name));
  }

  /** The kernel has already dealt with `.`, `..` and links. Any spelling that the volume accepts is found too. */
  find(path: string): ViewEntry {
    return path
      .split('/')
      .filter((name) => name !== '')
      .reduce<ViewEntry>(
        ({ node }, name) => this.listed(node, name) ?? { node: this.#image.lookup(node, name).node, isSidecar: false },
        this.root,
      );
  }

  stat({ node, isSidecar }: ViewEntry): ViewStat {
    const { kind, inode, mode, links, dataSize, rsrcSize, dataAllocated, modified } = this.#image.stat(node);
    const common = { kind, mode, links, modified: new Date(modified) };
    if (!isSidecar) return { ...common, inode, size: dataSize, allocated: dataAllocated };
    const size = this.#sidecarHeader(node).length + rsrcSize;
    return { ...common, inode: inode + SIDECAR_INODE_BIT, size, allocated: roundUp(size, 512) };
  }

  open({ node, isSidecar }: ViewEntry): ForkHandle {
    if (!isSidecar) return this.#image.open(node);
    const header = this.#sidecarHeader(node);
    const fork = this.#image.open(node, 'rsrc');
    return {
      size: header.length + fork.size,
      read(offset, length): Uint8Array {
        const head = header.subarray(offset, offset + length);
        return concat([head, fork.read(Math.max(0, offset - header.length), length - head.length)]);
      },
      close: fork.close,
    };
  }

  #listingOf(directory: VolumeNode): Listing {
    if (directory.kind !== 'directory') throw errno('ENOTDIR');
    const known = this.#listings.get(directory);
    if (known) return known;
    const { sidecars, portableNames } = this.#options;
    const names = new HostNames(
      directory.parent ? [] : [SERVER_PROBE_NAME],
      portableNames ? toHostName : spellForMount,
    );
    const byName = new Map<string, ViewEntry>();
    for (const node of directory.children) {
      const name = names.claim(node.name);
      byName.set(name, { node, isSidecar: false });
      if (sidecars && node.kind === 'file') byName.set(SIDECAR_PREFIX + name, { node, isSidecar: true });
    }
    const listing = { byName, byKey: new Map([...byName].map(([name, entry]) => [collisionKey(name), entry])) };
    this.#listings.set(directory, listing);
    return listing;
  }

  /** All of a sidecar but the resource fork, which is read only on demand since it may be damaged. */
  #sidecarHeader(node: VolumeNode): Uint8Array {
    return encodeAppleDoubleHeader(this.#image.fileInfo(node), this.#image.stat(node).rsrcSize);
  }
}
