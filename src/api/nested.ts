// Entering every file of a volume that holds another, for `--nested`.

import { cached } from '../base/collections.js';
import { attempt, MfsError } from '../base/errors.js';
import { partsOfCds } from '../disk/images/cue-sheet.js';
import { chooseEach } from '../open/choose.js';
import type { Opened } from '../open/opened.js';
import { toHostName } from '../path/host-names.js';
import { sizeOf, type VolumeNode } from '../path/volume-tree.js';
import { contentsOf, filesBeside, imageFileIn, openChosen, type VolumeOptions } from './open.js';
import { type OpenVolume, ownerOf } from './open-volume.js';

export interface NestedVolume {
  image: OpenVolume;
  opened: Opened;
  /** What `--volume` would take, where the file holds several. */
  number?: number;
}

/** Where a nested volume's files go, if those of the file that holds it would go to `base`. */
export function folderOfNested(base: readonly string[], { image, number }: NestedVolume): string[] {
  return number ? [...base, toHostName(`${number} ${image.name}`)] : [...base];
}

/** Real images nest a few deep, and each layer is larger than the last by what packing saves. */
const GROWTH_ALLOWED = 32;
const BASE_ALLOWANCE = 256 * 1024 * 1024;

/** Bounds the work: files that hold each other many times over would otherwise take for ever. */
export class NestedWalk {
  readonly #options: VolumeOptions;
  readonly #outermost: OpenVolume;
  /** For each folder, the names of the files that are not entered because another stands for their CD. */
  readonly #partsOfCds = new Map<VolumeNode | undefined, Set<string>>();
  #allowance = BASE_ALLOWANCE;

  constructor(outermost: OpenVolume, options: VolumeOptions) {
    this.#outermost = outermost;
    this.#options = { ...options, volume: undefined };
  }

  /** Like `volumesIn`, for work that goes on: the failure is added to `errors`, and the file is then an ordinary one. */
  enter(node: VolumeNode, errors: MfsError[]): NestedVolume[] {
    const volumes = attempt(() => this.volumesIn(node));
    if (!(volumes instanceof MfsError)) return volumes;
    const subject = this.#outermost.pathOf(node);
    errors.push(new MfsError(volumes.code, `not entered: ${volumes.message}`, { subject }));
    return [];
  }

  /**
   * The volumes in a file: an archive's own files, whose disks are entered in their turn, or else each disk. None if it
   * is no image. Throws if it is one that is damaged or past a limit.
   */
  volumesIn(node: VolumeNode): NestedVolume[] {
    const holder = { image: ownerOf(node), node };
    const size = sizeOf(node);
    if (size === 0 || this.#isPartOfCd(node)) return [];
    this.#allowance += holder.image === this.#outermost ? GROWTH_ALLOWED * size : -size;
    if (this.#allowance < 0)
      throw new MfsError('EFBIG', `over the limit of ${GROWTH_ALLOWED} times the outer files' size in nested ones`);
    const contents = contentsOf(imageFileIn(holder));
    const all = attempt(() => [...chooseEach(contents, { ...this.#options, archive: true })]);
    if (all instanceof MfsError) {
      const [broken] = contents.brokenMembers;
      if (all.code === 'EFTYPE' || (all.code === 'EIO' && !broken?.containers.length)) return [];
      throw all;
    }
    return all.map((opened) => ({
      image: openChosen(opened, this.#options, { holder, label: node.name }),
      opened,
      number: all.length > 1 ? opened.number : undefined,
    }));
  }

  #isPartOfCd(node: VolumeNode): boolean {
    const find = (): Set<string> => new Set(partsOfCds(filesBeside(node), (file) => ownerOf(file).forkOf(file)));
    return cached(this.#partsOfCds, node.parent, find).has(node.name);
  }
}
