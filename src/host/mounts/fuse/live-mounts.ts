import * as childProcess from 'node:child_process';
import { readFileSync, readlinkSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MOUNT_FLAGS, type StatFs } from '../../../api/volume-stat.js';
import { attempt, MfsError } from '../../../base/errors.js';
import { ifHostAllows, onHost } from '../../files/host-errors.js';
import { isRunning, sleep } from '../../files/processes.js';
import { busyMount, mountPointAt, notOurMount } from '../mount-point.js';
import { SERVER_PROBE_NAME } from '../view.js';

export const FUSE_SUBTYPE = 'mfsutil';

const SERVER_EXIT_WAIT_MS = 3000;

export interface LiveMount {
  image: string;
  directory: string;
}

function unescapeField(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));
}

/** The kernel's own list of mfsutil mounts, so there is no record of ours to go stale. */
export function liveMounts(): LiveMount[] {
  if (process.platform !== 'linux') return [];
  return onHost('/proc/self/mounts', () => readFileSync('/proc/self/mounts', 'utf8'))
    .split('\n')
    .map((line) => line.split(' ').map(unescapeField))
    .filter(([, , type]) => type === `fuse.${FUSE_SUBTYPE}`)
    .map(([image = '', directory = '']) => ({ image, directory }));
}

export function isMounted(directory: string): boolean {
  return liveMounts().some((mount) => mount.directory === directory);
}

/** The probe is a link, whose target is the server's process id and the volume's format. */
function askServer(directory: string): { pid: number; filesystem: string } | undefined {
  const [, pid, filesystem] =
    /^(\d+) (.*)/.exec(ifHostAllows(() => readlinkSync(join(directory, SERVER_PROBE_NAME))) ?? '') ?? [];
  return filesystem === undefined ? undefined : { pid: Number(pid), filesystem };
}

/** Asks the mount itself. Throws if its server has died. */
function statLiveMount({ image, directory }: LiveMount): StatFs {
  return onHost(directory, () => {
    const { bsize, blocks, bfree, files, ffree } = statfsSync(directory);
    return {
      filesystem: askServer(directory)?.filesystem ?? 'MFS',
      mountedFrom: image,
      mountedOn: directory,
      fsid: statSync(directory).dev,
      blockSize: bsize,
      blocks,
      usedBlocks: blocks - bfree,
      freeBlocks: bfree,
      files: files - ffree,
      freeFiles: ffree,
      flags: MOUNT_FLAGS,
    };
  });
}

export function statLiveMounts(onError: (error: MfsError) => void): StatFs[] {
  return liveMounts().flatMap((mount) => {
    const stats = attempt(() => statLiveMount(mount));
    if (!(stats instanceof MfsError)) return [stats];
    onError(stats);
    return [];
  });
}

/** `lazily` detaches the mount even while it is in use. Throws EBUSY otherwise. */
export function detach(directory: string, lazily: boolean): void {
  const commands = [
    ['fusermount3', '-u', '-z'],
    ['fusermount', '-u', '-z'],
    ['umount', '--', '-l'],
  ] as const;
  for (const [command, action, lazyFlag] of commands) {
    const { error, status, stderr } = childProcess.spawnSync(
      command,
      [...(lazily ? [lazyFlag] : []), action, directory],
      {
        encoding: 'utf8',
        env: { ...process.env, LC_ALL: 'C' },
      },
    );
    if (error) continue;
    if (status === 0) return;
    if (!stderr.includes('busy')) throw new MfsError('EHOST', stderr.trim(), { subject: directory });
    throw busyMount(directory);
  }
  throw new MfsError('ENOTSUP', 'cannot unmount without fusermount', { hint: 'install the fuse3 package' });
}

/** Ends a mount made by mfsutil, and waits for its server to exit. Throws EINVAL for any other directory, or EBUSY. */
export function unmountFuse(path: string, { force = false } = {}): void {
  const directory = mountPointAt(path);
  if (!isMounted(directory)) throw notOurMount(path);
  const server = askServer(directory)?.pid;
  detach(directory, force);
  const deadline = Date.now() + SERVER_EXIT_WAIT_MS;
  while (server && isRunning(server) && Date.now() < deadline) sleep(20);
}
