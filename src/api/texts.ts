// The text that `export` would write, with nothing written.

import { MfsError } from '../base/errors.js';
import { abridged } from '../base/phrases.js';
import type { VolumeNode } from '../path/volume-tree.js';
import { type FileText, VolumeExporter } from './export-volume.js';
import { ownerOf } from './open-volume.js';

const MOST_PROBLEMS = 3;

export interface NodeText extends Omit<FileText, 'problems'> {
  /** Set if damage may have cost some of the text. */
  error?: MfsError;
}

/** Gives the way to read the text of any file. Each volume's fonts are looked for once. */
export function textReader(): (node: VolumeNode) => NodeText {
  const exporters = new WeakMap<object, VolumeExporter>();
  return (node): NodeText => {
    const owner = ownerOf(node);
    const exporter = exporters.get(owner) ?? new VolumeExporter(owner);
    exporters.set(owner, exporter);
    try {
      const { problems, ...found } = exporter.textOf(node);
      if (problems.length > 0) return { ...found, error: new MfsError('EIO', abridged(problems, MOST_PROBLEMS, '; ')) };
      return found;
    } catch (error) {
      if (error instanceof MfsError) return { isUnread: false, error };
      throw error;
    }
  };
}
