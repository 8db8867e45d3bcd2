import * as childProcess from 'node:child_process';
import { type ErrorCode, MfsError } from '../../base/errors.js';
import { STANDARD_INPUT } from '../../host/files/host-file.js';
import { mountDriver } from '../../host/mounts/drivers.js';
import { netUseLine } from '../../host/mounts/webdav/address.js';
import type { CommandSpec } from '../command.js';
import { IMAGE, OPENING } from '../common-options.js';
import { errorsGoToTerminal, fail, inform, printLines, warn } from '../output.js';
import { onStopSignal, openToShare, type ShareOptions, SIDECARS, serveUntilStopped } from '../sharing.js';

interface Options extends ShareOptions {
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
  const { image, source, warnings } = openToShare(path, options);
  const driver = mountDriver();
  const mounting = driver.mount(image, directory, {
    sidecars: options.sidecars,
    source,
    onError: options.foreground ? ({ message }): void => inform(message) : undefined,
  });
  // In place before the mount exists, or an early Ctrl-C would leave it behind, dead.
  onStopSignal(() => void mounting.then((mount) => mount.unmount()).catch(fail));
  const mount = await mounting;
  process.chdir('/');
  await report({ warnings });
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

/** Windows mounts WebDAV on a drive letter, and only its user can start the service that does it. */
function serveForWindows(path: string, place: string, options: Options): Promise<void> {
  const drive = /^([a-z]:)[\\/]?$/i.exec(place)?.[1];
  if (!drive && place !== '' && place !== '*')
    warn(`${place}: Windows mounts on a drive letter, so it will choose one`);
  return serveUntilStopped(path, options, (url) => {
    printLines([netUseLine(url, drive)]);
    inform('run that line in another window, with the WebClient service started; Ctrl-C stops serving');
  });
}

export const command: CommandSpec<Options> = {
  group: 'Mounting',
  summary: 'Mount a disk read-only, for every other program',
  details:
    'Returns once the mount is usable. Linux uses FUSE: Finder info and the resource fork are the extended attributes user.com.apple.FinderInfo and user.com.apple.ResourceFork. macOS uses its own WebDAV client. On Windows this serves the disk, and prints the "net use" line that mounts it.',
  operands: [
    IMAGE,
    process.platform === 'win32'
      ? { syntax: '[drive]', help: 'a drive letter, like M: (default: the next free one)', completes: 'none' }
      : { syntax: '<dir>', help: 'an empty directory to mount on', completes: 'directory' },
  ],
  options: [SIDECARS, { flags: '--foreground', help: 'stay, and unmount on Ctrl-C' }, ...OPENING],
  examples: ['mfsutil mount --folders disk.dsk mnt'],
  run([path = '', directory = ''], options): Promise<void> {
    if (process.platform === 'win32') return serveForWindows(path, directory, options);
    if (process.env[SERVER_VARIABLE] && process.send) return serveInBackground(path, directory, options);
    if (!options.foreground) return startServer(path);
    return serve(path, directory, options, async ({ warnings }) => {
      for (const warning of warnings) warn(warning);
      if (errorsGoToTerminal()) inform(`mounted on ${directory}; Ctrl-C unmounts`);
    });
  },
};
