// A disk that was not ejected may have a DeskTop that the Finder had yet to fill. The Finder says that such a disk
// "needs minor repairs".

import { ifPossible } from '../../../base/errors.js';
import { isDesktopName, isFinderDesktop } from '../../../mac/desktop.js';
import { DesktopEditor } from '../../../mac/desktop-editor.js';
import type { Encoding } from '../../../mac/encodings.js';
import { checkMfs } from '../check/check.js';
import { VolumeEditor } from '../write/editor.js';
import { type Medium, volumeOn } from '../write/medium.js';
import type { Mend } from './mends.js';

/** It keeps every resource that is there. It may take a free block, so it leaves a disk that is still damaged alone. */
export function mendDesktop(medium: Medium, encoding: Encoding): Mend[] {
  const volume = volumeOn(medium, encoding);
  const file = volume.files.find(({ name }) => isDesktopName(name));
  if (!file || !isFinderDesktop(file.name, file.finderInfo)) return [];
  const desktop = ifPossible(() => new DesktopEditor(volume.fork(file, 'rsrc').read()));
  // One that has folders was not cut off as it was being made, so it keeps its bytes.
  if (!desktop || desktop.hasVersion() || desktop.folderNames().length > 0) return [];
  if (checkMfs(volume).some(({ severity, code }) => severity === 'error' || code === 'file-count')) return [];

  // An edit that runs out of room stops half done.
  const copy = { sectors: Uint8Array.from(medium.sectors), tags: medium.tags && Uint8Array.from(medium.tags) };
  const message = 'It gets the version string without which the Finder says that the disk needs minor repairs.';
  const mends = ifPossible((): Mend[] => {
    const editor = new VolumeEditor(copy, { encoding, now: file.modified, force: true });
    editor.describeDisk();
    editor.finish();
    medium.sectors.set(copy.sectors);
    medium.tags?.set(copy.tags ?? []);
    return [{ code: 'desktop', message, file: file.name }];
  });
  return mends ?? [];
}
