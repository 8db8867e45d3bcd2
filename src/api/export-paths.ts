// Where each output of an export goes, as host names from the index page down.

import { cached, groupBy } from '../base/collections.js';
import { type ConvertedOutput, MEDIA_TYPES } from '../export/conversion.js';
import type { IndexLink, OutputGroup } from '../export/page/index-model.js';
import { fromHostName, HostNames, hostPathPlanner, withAffixes } from '../path/host-names.js';
import type { VolumeNode } from '../path/volume-tree.js';

export const INDEX_NAME = 'index.html';

export interface PlacedOutput extends IndexLink {
  bytes: Uint8Array;
}

const FOLDER_GROUPS: readonly OutputGroup[] = ['fonts', 'items', 'resources'];

export class OutputPlanner {
  readonly #extensions = Object.keys(MEDIA_TYPES);
  readonly pathOf = hostPathPlanner([...this.#extensions, ...FOLDER_GROUPS.map((group) => `.${group}`)], [INDEX_NAME]);
  readonly #outputsOf: (node: VolumeNode) => readonly ConvertedOutput[];
  /** For each folder, its entries by `#nameOf`. */
  readonly #neighbours = new Map<VolumeNode | undefined, Map<string, VolumeNode[]>>();

  /** `outputsOf` is asked about a neighbour that might need the same name. */
  constructor(outputsOf: (node: VolumeNode) => readonly ConvertedOutput[]) {
    this.#outputsOf = outputsOf;
  }

  /** The file itself is `NAME.ext`, and each of its parts is in `NAME.fonts`, `NAME.items` or `NAME.resources`. */
  place(node: VolumeNode, outputs: readonly ConvertedOutput[]): PlacedOutput[] {
    if (outputs.length === 0) return [];
    const base = this.pathOf(node);
    const names = new HostNames();
    const claimed = new Map<string, string>();
    const used = new Set<string>();
    return outputs.map(({ extension, bytes, resource, part, isCopy }) => {
      const label = part?.name ?? (resource && `${resource.type.trimEnd()}_${resource.id}`);
      if (label === undefined) {
        const path = isCopy && this.#keepsItsName(node, extension) ? base : withAffixes(base, extension);
        return { path, extension, group: 'main', label: node.name, bytes };
      }
      const group = part?.of ?? 'resources';
      // The formats of one part share a name. Two parts can be alike in all but their bytes.
      const key = `${group} ${label} ${resource?.type} ${resource?.id}`;
      const known = claimed.get(key);
      const name = known !== undefined && !used.has(known + extension) ? known : names.claim(label, this.#extensions);
      claimed.set(key, name);
      used.add(name + extension);
      return {
        path: [...withAffixes(base, `.${group}`), name + extension],
        extension,
        group,
        label: fromHostName(name),
        bytes,
      };
    });
  }

  /** "Manual.pdf" is not copied to "Manual.pdf.pdf", unless a neighbour becomes "Manual.pdf" too. */
  #keepsItsName(node: VolumeNode, extension: string): boolean {
    const name = this.#nameOf(node);
    if (!name.endsWith(extension) && !(extension === '.jpg' && name.endsWith('.jpeg'))) return false;
    const byName = cached(this.#neighbours, node.parent, () =>
      groupBy(node.parent?.children ?? [], (child) => this.#nameOf(child)),
    );
    const becomesIt = (other: VolumeNode): boolean =>
      other.kind !== 'directory' &&
      this.#outputsOf(other).some((output) => output.extension === extension && !output.resource && !output.part);
    const namesakes = name.endsWith(extension) ? byName.get(name.slice(0, -extension.length)) : undefined;
    return !byName.get(name)?.some(({ kind }) => kind === 'directory') && !namesakes?.some(becomesIt);
  }

  #nameOf(node: VolumeNode): string {
    return (this.pathOf(node).at(-1) ?? '').toLowerCase();
  }
}
