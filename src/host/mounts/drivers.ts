import { MfsError } from '../../base/errors.js';
import type { MountDriver } from './driver.js';

function leaveToNetUse(): never {
  throw new MfsError('ENOTSUP', 'Windows mounts and unmounts drives itself', {
    hint: 'run "net use DRIVE: /delete", then stop "mfsutil mount" with Ctrl-C',
  });
}

export async function mountDriver(): Promise<MountDriver> {
  if (process.platform === 'win32') return { mount: leaveToNetUse, unmount: leaveToNetUse, statAll: () => [] };
  if (process.platform === 'darwin') return (await import('./webdav/macos.js')).macosDriver;
  return (await import('./fuse/driver.js')).fuseDriver;
}
