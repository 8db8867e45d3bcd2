// For work that covers many files of a volume.

import { MfsError } from '../base/errors.js';
import { descendantsOf, type VolumeNode, wholeFileOf } from '../path/volume-tree.js';
import type { OpenVolume, Target } from './open-volume.js';

/** The targets and everything below them, once each. A fork stands for its whole file. */
export function selectNodes(image: OpenVolume, targets: readonly Target[] = [image.root]): VolumeNode[] {
  const named = targets.map((target) => wholeFileOf(image.resolve(target)));
  return [...new Set(named.flatMap((node) => [node, ...descendantsOf(node)]))].filter((node) => node.parent);
}

/** A listing with files missing is damage. */
export function lossesOf(image: OpenVolume): MfsError[] {
  return image.listingFindings
    .filter(({ severity }) => severity === 'error')
    .map(({ code, message }) => {
      // An overlap is an error even where the count of files agrees.
      const loss = code === 'map-overlap' ? 'files may be missing' : 'files are missing';
      return new MfsError('EIO', `${loss}. ${message}`, { subject: image.name });
    });
}

/** All that makes a whole volume's files doubtful, though each may read without error. */
export function damageOf(image: OpenVolume): MfsError[] {
  const hidden = image.hiddenDamage().map(({ message }) => new MfsError('EIO', message, { subject: image.name }));
  return [...lossesOf(image), ...hidden];
}
