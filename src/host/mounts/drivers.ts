import { MfsError } from '../../base/errors.js';
import type { MountDriver } from './driver.js';
import { statLiveMounts, unmountFuse } from './fuse/live-mounts.js';
import { mountFuse } from './fuse/server.js';
import { macosDriver } from './webdav/macos.js';

function leaveToNetUse(): never {
  throw new MfsError('ENOTSUP', 'Windows mounts and unmounts drives itself', {
    hint: 'run "net use DRIVE: /delete", then stop "mfsutil mount" with Ctrl-C',
  });
}

export function mountDriver(): MountDriver {
  if (process.platform === 'win32') return { mount: leaveToNetUse, unmount: leaveToNetUse, statAll: () => [] };
  if (process.platform === 'darwin') return macosDriver;
  return { mount: mountFuse, unmount: unmountFuse, statAll: statLiveMounts };
}
