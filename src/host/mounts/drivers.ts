import { MfsError } from '../../base/errors.js';
import type { MountDriver } from './driver.js';
import { fuseDriver } from './fuse/driver.js';
import { macosDriver } from './webdav/macos.js';

function leaveToNetUse(): never {
  throw new MfsError('ENOTSUP', 'Windows mounts and unmounts drives itself', {
    hint: 'run "net use DRIVE: /delete", then stop "mfsutil mount" with Ctrl-C',
  });
}

export function mountDriver(): MountDriver {
  if (process.platform === 'win32') return { mount: leaveToNetUse, unmount: leaveToNetUse, statAll: () => [] };
  if (process.platform === 'darwin') return macosDriver;
  return fuseDriver;
}
