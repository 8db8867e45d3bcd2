// For work that covers many files of a volume.

import { groupBy } from '../base/collections.js';
import { type Verdict, verdictOn, type Work } from '../base/verdict.js';
import { descendantsOf, type VolumeNode, wholeFileOf } from '../path/volume-tree.js';
import { type OpenVolume, ownerOf, type Target } from './open-volume.js';

/** The nodes that the targets name. A fork stands for its whole file. */
export function resolveTargets(image: OpenVolume, targets: readonly Target[] = [image.root]): VolumeNode[] {
  return targets.map((target) => wholeFileOf(image.resolve(target)));
}

/** The nodes and everything below them, once each, without a root. */
export function selectNodes(named: readonly VolumeNode[]): VolumeNode[] {
  return [...new Set(named.flatMap((node) => [node, ...descendantsOf(node)]))].filter((node) => node.parent);
}

/** What work does with the nodes that it is given. */
export interface Use {
  /** It relies on the listing being whole. */
  lists?: boolean;
  /** It reads the bytes of the files among them. */
  reads?: boolean;
}

/** The verdict on the volumes that the nodes are on, however the paths to them were spelled. */
export function verdictOnNodes(nodes: readonly VolumeNode[], { lists, reads }: Use): Verdict {
  const all: Verdict = { warnings: [], errors: [] };
  for (const [owner, own] of groupBy(nodes, ownerOf)) {
    const labels = reads ? own.filter(({ kind }) => kind === 'file').map((node) => owner.labelOf(node)) : [];
    const work: Work = { kind: lists ? 'listing' : 'lookup', files: labels.length > 0 ? new Set(labels) : undefined };
    const { warnings, errors } = verdictOn(owner.doubts(work), work, owner.label);
    const others = lists && own.includes(owner.root) ? owner.passedOver() : [];
    all.warnings.push(...warnings, ...others.map((text) => (owner.label ? `${owner.label}: ${text}` : text)));
    all.errors.push(...errors);
  }
  return all;
}
