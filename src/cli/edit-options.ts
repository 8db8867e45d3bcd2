// What the commands that change an image have in common.

import type { Edit, EditOptions } from '../api/mfs/edit-image.js';
import type { OpenOptions } from '../api/open.js';
import { MfsError } from '../base/errors.js';
import { imageFileEdit } from '../host/edit/edit-image-file.js';
import { runInterruptibly } from '../host/edit/steps.js';
import { Namespace } from '../host/namespace/namespace.js';
import type { OperandSpec, OptionSpec } from './command.js';
import { warn } from './output.js';
import { reproducibleDate } from './write-options.js';

export const EDITED_IMAGE: OperandSpec = { syntax: '<image>', help: 'a raw or Disk Copy 4.2 image', completes: 'file' };

export const OVERRIDE: OptionSpec = {
  flags: '-f, --force',
  help: 'replace a file of the same name, and override locks',
};

/** Warnings describe the change, so they are printed only once it has been made. */
export async function changeImage(image: string, edits: readonly Edit[], options: EditOptions): Promise<void> {
  const warnings: string[] = [];
  const settings = {
    ...options,
    date: reproducibleDate(),
    warn: (message: string): void => void warnings.push(message),
  };
  await runInterruptibly(imageFileEdit(image, edits, settings));
  for (const warning of warnings) warn(warning);
}

/** `disk.dsk/Name` as an image and a path, for a command that was given no separate PATH. */
export function splitJoinedPath(joined: string, options: OpenOptions): [image: string, path: string] {
  const namespace = new Namespace(options);
  const { image, node } = namespace.enter(joined);
  const mount = namespace.mountPointOf(image);
  namespace.close();
  if (!mount || node === image.root)
    throw new MfsError('EUSAGE', 'an operand is missing', { subject: joined, hint: 'name a file on the volume' });
  return [mount, image.pathOf(node)];
}
