// Gives the new file that replaces an image what the host knew about the old one.

import { spawnSync } from 'node:child_process';
import { fchmodSync, fchownSync, fstatSync } from 'node:fs';
import { ifHostAllows } from '../files/host-errors.js';
import type { FileFacts } from '../files/host-file.js';

const PERMISSIONS = 0o7777;
const SAME_OWNER = -1;

/** Node has no call for extended attributes, but `cp` copies them. That of macOS always does, with the data. */
const CP_OPTIONS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  linux: ['--attributes-only', '--preserve=mode,xattr'],
  darwin: [],
};

/** Does what the host allows. It may write to `copy`, so the content comes after. */
export function copyExtendedAttributes(original: string, copy: string): void {
  const options = CP_OPTIONS[process.platform];
  if (options) spawnSync('cp', [...options, '--', original, copy], { stdio: 'ignore' });
}

/** Only root can give a file away, and FAT has neither owners nor modes. Returns what could not be kept. */
export function copyOwnerAndMode(fd: number, { uid, gid, mode }: FileFacts): string[] {
  ifHostAllows(() => fchownSync(fd, SAME_OWNER, gid));
  ifHostAllows(() => fchownSync(fd, uid, gid));
  ifHostAllows(() => fchmodSync(fd, mode & PERMISSIONS));
  const now = fstatSync(fd);
  const kept = {
    owner: now.uid === uid,
    group: now.gid === gid,
    mode: (now.mode & PERMISSIONS) === (mode & PERMISSIONS),
  };
  return Object.entries(kept).flatMap(([what, isKept]) => (isKept ? [] : [what]));
}
