import * as childProcess from 'node:child_process';
import type { VolumeOptions } from '../../api/open.js';
import { type ErrorCode, MfsError } from '../../base/errors.js';
import { STANDARD_INPUT } from '../../host/files/host-file.js';
import { mountFuse } from '../../host/mounts/fuse/server.js';
import type { CommandSpec } from '../command.js';
import { IMAGE, OPENING } from '../common-options.js';
import { errorsGoToTerminal, fail, inform, warn } from '../output.js';
import { namespaceFor } from '../targets.js';

interface Options extends VolumeOptions {
  sidecars?: boolean;
  foreground?: boolean;
}

/** What a background server tells the command that started it. */
interface StartReport {
  warnings: string[];
  failure?: { code: ErrorCode; message: string };
}

const SERVER_VARIABLE = 'MFSUTIL_MOUNT_SERVER';

/** Mounts, reports, and serves until the mount ends. */
async function serve(
  path: string,
  directory: string,
  options: Options,
  report: (start: StartReport) => Promise<void>,
): Promise<never> {
  const namespace = namespaceFor(options);
  const { image, node } = namespace.enterInnermost(path);
  if (node !== image.root) throw new MfsError('EINVAL', 'only a whole volume can be mounted', { subject: path });
  const source = namespace.mountPointOf(image) ?? path;
  const mounting = mountFuse(image, directory, { sidecars: options.sidecars, source });
  // In place before the mount exists, or an early Ctrl-C would leave it behind, dead.
  const stop = (): void => void mounting.then((mount) => mount.unmount()).catch(fail);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, stop);
  const mount = await mounting;
  process.chdir('/');
  await report({ warnings: image.findings.map(({ message }) => `${path}: ${message}`) });
  await mount.ended;
  process.exit();
}

function tellParent(start: StartReport): Promise<void> {
  return new Promise((resolve) => process.send?.(start, undefined, undefined, () => resolve()));
}

async function serveInBackground(path: string, directory: string, options: Options): Promise<void> {
  try {
    await serve(path, directory, options, tellParent);
  } catch (error) {
    const code = error instanceof MfsError ? error.code : 'EHOST';
    await tellParent({ warnings: [], failure: { code, message: (error as Error).message } });
    process.exit(1);
  }
}

/** Runs this same command line again, detached, and waits until it says that the mount is usable. */
async function startServer(path: string): Promise<void> {
  const server = childProcess.spawn(process.execPath, process.argv.slice(1), {
    detached: true,
    stdio: [path === STANDARD_INPUT ? 'inherit' : 'ignore', 'ignore', 'ignore', 'ipc'],
    env: { ...process.env, [SERVER_VARIABLE]: '1' },
  });
  const { warnings, failure } = await new Promise<StartReport>((resolve, reject) => {
    server.once('message', resolve).once('error', reject);
    server.once('disconnect', () =>
      reject(
        new MfsError('EHOST', 'the server ended before the mount was ready', {
          subject: 'mount',
          hint: '--foreground shows why',
        }),
      ),
    );
  });
  if (server.connected) server.disconnect();
  server.unref();
  for (const warning of warnings) warn(warning);
  if (failure) throw new MfsError(failure.code, failure.message);
}

export const command: CommandSpec<Options> = {
  group: 'Mounting',
  summary: 'Mount a disk read-only, through FUSE',
  details:
    'Returns once the mount is usable. Finder info and the resource fork are the extended attributes user.com.apple.FinderInfo and user.com.apple.ResourceFork. Linux only.',
  operands: [IMAGE, { syntax: '<dir>', help: 'an empty directory to mount on', completes: 'directory' }],
  options: [
    { flags: '--sidecars', help: 'also show ._NAME AppleDouble files, which hold resource forks over 64 KiB too' },
    { flags: '--foreground', help: 'stay, and unmount on Ctrl-C' },
    ...OPENING,
  ],
  examples: ['mfsutil mount --folders disk.dsk mnt'],
  run([path = '', directory = ''], options): Promise<void> {
    if (process.env[SERVER_VARIABLE] && process.send) return serveInBackground(path, directory, options);
    if (!options.foreground) return startServer(path);
    return serve(path, directory, options, async ({ warnings }) => {
      for (const warning of warnings) warn(warning);
      if (errorsGoToTerminal()) inform(`mounted on ${directory}; Ctrl-C unmounts`);
    });
  },
};
