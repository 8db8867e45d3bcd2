// What `mount` and `serve` have in common.

import type { VolumeOptions } from '../api/open.js';
import type { OpenVolume } from '../api/open-volume.js';
import { MfsError } from '../base/errors.js';
import { serveWebDav } from '../host/mounts/webdav/server.js';
import type { OptionSpec } from './command.js';
import { inform, warn } from './output.js';
import { asWarnings, enter } from './targets.js';

export interface ShareOptions extends VolumeOptions {
  sidecars?: boolean;
  portableNames?: boolean;
  port?: number;
}

export const SIDECARS: OptionSpec = {
  flags: '--sidecars',
  help: 'also show ._NAME AppleDouble files, which hold Finder info and resource forks of any size',
};

export function openToShare(
  path: string,
  options: VolumeOptions,
): { image: OpenVolume; source: string; warnings: string[] } {
  const warnings: string[] = [];
  const { image, node, mountPoint } = enter(path, options, { lists: true }, (verdict) =>
    warnings.push(...asWarnings(verdict)),
  );
  if (node !== image.root) throw new MfsError('EINVAL', 'only a whole volume can be mounted', { subject: path });
  return { image, source: mountPoint(), warnings };
}

export function onStopSignal(stop: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, stop);
}

/** Starts a WebDAV server, which keeps the process alive. */
export async function serveUntilStopped(
  path: string,
  options: ShareOptions,
  announce: (url: string) => void,
): Promise<void> {
  const { image, source, warnings } = openToShare(path, options);
  for (const warning of warnings) warn(warning);
  const server = await serveWebDav(image, { ...options, source, onError: ({ message }) => inform(message) });
  onStopSignal(server.close);
  announce(server.url);
}
