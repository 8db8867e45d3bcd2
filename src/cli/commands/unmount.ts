import { mountDriver } from '../../host/mounts/drivers.js';
import type { CommandSpec } from '../command.js';

export const command: CommandSpec<{ force?: boolean }> = {
  group: 'Mounting',
  summary: 'End a mount',
  operands: [{ syntax: '<dir>', help: 'where the disk is mounted', completes: 'directory' }],
  options: [{ flags: '-f, --force', help: 'unmount even while a program is using it' }],
  examples: ['mfsutil unmount mnt'],
  run: ([directory = ''], options): void | Promise<void> => mountDriver().unmount(directory, options),
};
