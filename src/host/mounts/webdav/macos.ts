// Mounts through the WebDAV client that comes with macOS. `run` is the only way that this reaches the system.

import * as childProcess from 'node:child_process';
import * as timers from 'node:timers/promises';
import type { OpenVolume } from '../../../api/open-volume.js';
import type { StatFs } from '../../../api/volume-stat.js';
import { MfsError } from '../../../base/errors.js';
import { escapeControls } from '../../../base/phrases.js';
import type { MountDriver, MountOptions, ServedMount } from '../driver.js';
import { busyMount, mountPointAt, notOurMount, requireMountPoint } from '../mount-point.js';
import { SERVER_PROBE_NAME } from '../view.js';
import { ourUrlIn } from './address.js';
import { serveWebDav } from './server.js';

interface TableEntry {
  url: string;
  directory: string;
}

const WATCH_INTERVAL_MS = 1000;
const PROBE_TIMEOUT_MS = 5000;

/** A program's output. It never blocks, since the program may be asking this very process for files. */
function run(program: 'mount_webdav' | 'mount' | 'umount' | 'logger', ...args: string[]): Promise<string> {
  const env = { ...process.env, PATH: [process.env.PATH ?? [], '/sbin', '/usr/bin'].flat().join(':'), LC_ALL: 'C' };
  return new Promise((resolve, reject) => {
    childProcess.execFile(program, args, { env }, (error, output, complaint) => {
      const reason = complaint.trim().split('\n')[0] || `failed (${error?.code ?? error?.signal})`;
      if (error) reject(new MfsError('EHOST', reason, { subject: program }));
      else resolve(output);
    });
  });
}

/** `mount` prints "URL on DIRECTORY (webdav, FLAGS)". */
async function ourMounts(): Promise<TableEntry[]> {
  const lines = (await run('mount')).matchAll(/^(\S+) on (.*) \(webdav[,)].*$/gm);
  return [...lines].flatMap(([, source = '', directory = '']) => {
    const url = ourUrlIn(source);
    return url ? [{ url, directory }] : [];
  });
}

function isAmong(mounts: readonly TableEntry[], directory: string): boolean {
  return mounts.some((mount) => mount.directory.normalize() === directory.normalize());
}

/** A list that could not be had says nothing, and is no reason to stop serving. */
async function untilUnmounted(url: string): Promise<void> {
  for (;;) {
    await timers.setTimeout(WATCH_INTERVAL_MS);
    const mounts = await ourMounts().catch(() => undefined);
    if (mounts?.every((mount) => mount.url !== url)) return;
  }
}

function logToSystem({ message }: MfsError): void {
  run('logger', '-t', 'mfsutil', '--', escapeControls(message)).catch(() => {});
}

async function mount(image: OpenVolume, path: string, options: MountOptions): Promise<ServedMount> {
  const mounts = await ourMounts();
  const directory = requireMountPoint(path, (place) => isAmong(mounts, place));
  // macOS takes forks and Finder info from the sidecars, and shows damage as a missing file.
  const server = await serveWebDav(image, { ...options, sidecars: true, onError: options.onError ?? logToSystem });
  const name = image.name.replaceAll('/', ':').replaceAll('\0', '') || 'Untitled';
  try {
    await run('mount_webdav', '-S', '-v', name, server.url, directory);
  } catch (error) {
    await server.close();
    const hint = '"mfsutil serve" gives a URL for the Finder\'s Connect to Server';
    throw new MfsError('EHOST', `cannot mount: ${(error as Error).message}`, { subject: path, hint });
  }
  return {
    ended: untilUnmounted(server.url).then(server.close),
    unmount: async (): Promise<void> => void (await run('umount', '-f', directory)),
  };
}

async function unmount(path: string, { force = false }): Promise<void> {
  const directory = mountPointAt(path);
  if (!isAmong(await ourMounts(), directory)) throw notOurMount(path);
  await run('umount', ...(force ? ['-f'] : []), directory).catch((error: MfsError) => {
    throw error.reason.includes('Resource busy') ? busyMount(directory) : error;
  });
}

async function statAll(onError: (error: MfsError) => void): Promise<StatFs[]> {
  const all: StatFs[] = [];
  for (const { url, directory } of await ourMounts()) {
    try {
      const reply = await fetch(url + SERVER_PROBE_NAME, { signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
      all.push({ ...((await reply.json()) as StatFs), mountedOn: directory });
    } catch {
      onError(new MfsError('EHOST', 'its server does not answer', { subject: directory, hint: 'unmount it' }));
    }
  }
  return all;
}

export const macosDriver: MountDriver = { mount, unmount, statAll };
