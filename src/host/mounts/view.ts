// What a mounted volume looks like through the host's own calls, with no FUSE in it.

import type { ForkHandle, OpenVolume } from '../../api/open-volume.js';
import { concat, roundUp } from '../../base/bytes.js';
import { errno } from '../../base/errors.js';
import { encodeAppleDoubleHeader } from '../../mac/wrappers/applesingle.js';
import { HostNames, SIDECAR_PREFIX } from '../../path/host-names.js';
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

/** Between the inodes of files and the spare ones. */
const SIDECAR_INODE_BIT = 2 ** 30;

/** A mount keeps names as they are wherever the host can hold them. */
function spellForMount(name: string): string {
  const spelled = name.replaceAll('/', ':').replaceAll('\0', '%00');
  return /^\.?\.?$|^\._/.test(spelled) ? `%${spelled && `2E${spelled.slice(1)}`}` : spelled;
}

export class MountView {
  readonly #image: OpenVolume;
  readonly #withSidecars: boolean;
  readonly #directories = new Map<VolumeNode, Map<string, ViewEntry>>();

  constructor(image: OpenVolume, withSidecars: boolean) {
    this.#image = image;
    this.#withSidecars = withSidecars;
  }

  entriesOf(directory: VolumeNode): Map<string, ViewEntry> {
    if (directory.kind !== 'directory') throw errno('ENOTDIR');
    const known = this.#directories.get(directory);
    if (known) return known;
    const names = new HostNames([], spellForMount);
    const entries = new Map<string, ViewEntry>();
    for (const node of directory.children) {
      const name = names.claim(node.name);
      entries.set(name, { node, isSidecar: false });
      if (this.#withSidecars && node.kind === 'file') entries.set(SIDECAR_PREFIX + name, { node, isSidecar: true });
    }
    this.#directories.set(directory, entries);
    return entries;
  }

  /** The kernel has already dealt with `.`, `..` and links. Any spelling that the volume accepts is found too. */
  find(path: string): ViewEntry {
    return path
      .split('/')
      .filter((name) => name !== '')
      .reduce<ViewEntry>(
        ({ node }, name) =>
          this.entriesOf(node).get(name) ?? { node: this.#image.lookup(node, name).node, isSidecar: false },
        { node: this.#image.root, isSidecar: false },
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

  /** All of a sidecar but the resource fork, which is read only on demand since it may be damaged. */
  #sidecarHeader(node: VolumeNode): Uint8Array {
    return encodeAppleDoubleHeader(this.#image.fileInfo(node), this.#image.stat(node).rsrcSize);
  }
}
