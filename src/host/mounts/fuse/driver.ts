import { attempt, MfsError } from '../../../base/errors.js';
import type { MountDriver } from '../driver.js';
import { liveMounts, statLiveMount, unmountFuse } from './live-mounts.js';
import { mountFuse } from './server.js';

export const fuseDriver: MountDriver = {
  mount: mountFuse,
  unmount: unmountFuse,
  statAll: (onError) =>
    liveMounts().flatMap((mount) => {
      const stats = attempt(() => statLiveMount(mount));
      if (!(stats instanceof MfsError)) return [stats];
      onError(stats);
      return [];
    }),
};
