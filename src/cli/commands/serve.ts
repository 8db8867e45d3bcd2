import { MfsError } from '../../base/errors.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, IMAGE, OPENING, type ReportOptions } from '../common-options.js';
import { errorsGoToTerminal, inform, printLines } from '../output.js';
import { type ShareOptions, SIDECARS, serveUntilStopped } from '../sharing.js';

const MAX_PORT = 65_535;

function parsePort(value: string): number {
  if (/^\d+$/.test(value) && Number(value) <= MAX_PORT) return Number(value);
  throw new MfsError('EUSAGE', `"${value}" is not a number from 0 to ${MAX_PORT}`, { subject: '--port' });
}

export const command: CommandSpec<ShareOptions & ReportOptions> = {
  group: 'Mounting',
  summary: 'Serve a disk read-only over WebDAV, to this machine only',
  details:
    'Prints the URL of the volume, and stays until Ctrl-C. A file manager, rclone or a browser can open it, with no driver to install. Damage is an error for the client, and a line here.',
  operands: [IMAGE],
  options: [
    { flags: '--port <n>', help: 'the port on 127.0.0.1 (default: any free one)', parse: parsePort },
    SIDECARS,
    { flags: '--portable-names', help: 'spell names as extract does, which Windows allows (always so on Windows)' },
    { ...AS_JSON, help: 'print {"url": …} on one line' },
    ...OPENING,
  ],
  examples: ['mfsutil serve --folders disk.dsk'],
  run: ([path = ''], options): Promise<void> =>
    serveUntilStopped(path, options, (url) => {
      printLines([options.json ? JSON.stringify({ url }) : url]);
      if (errorsGoToTerminal()) inform('open that URL in a WebDAV client or a browser; Ctrl-C stops serving');
    }),
};
