import { statSync } from 'node:fs';
import { MfsError } from '../../base/errors.js';
import { ifHostAllows } from './host-errors.js';
import { type FileFacts, streamSetAt } from './host-file.js';

/** Not even `--force` replaces an image being read, or a stream that may be part of one. */
export function protectInputs(output: string, inputs: readonly (FileFacts | undefined)[]): void {
  const existing = ifHostAllows(() => statSync(output));
  if (!existing) return;
  const isInput = inputs.some((input) => input?.dev === existing.dev && input.ino === existing.ino);
  if (isInput || streamSetAt(output) !== undefined) {
    throw new MfsError('EEXIST', 'is an image being read or a KryoFlux stream, which is never overwritten', {
      subject: output,
      hint: 'choose a new name',
    });
  }
}
