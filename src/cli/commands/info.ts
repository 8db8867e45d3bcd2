import { counted, grouped } from '../../base/phrases.js';
import type { CommandSpec } from '../command.js';
import { ANY, IMAGE, REPORTING, type ReportOptions } from '../common-options.js';
import { displayDate, fieldLines } from '../display.js';
import { printJson, printLines, report } from '../output.js';
import { asWarnings, enter, refusalOfOtherFormat } from '../targets.js';

export const command: CommandSpec<ReportOptions> = {
  group: 'Everyday',
  summary: 'Describe the volume, its containers, free space and limits',
  operands: [IMAGE],
  options: [...REPORTING, ANY],
  examples: ['mfsutil info disk.dsk'],
  run([path = ''], options): void {
    const { image } = enter(path, options, { lists: true }, (verdict, { filesystem }) => {
      const refusal = refusalOfOtherFormat(filesystem, options);
      report(refusal ? { warnings: asWarnings(verdict), errors: [refusal.within(path)] } : verdict);
    });
    const info = image.info();
    if (options.json) {
      printJson(info);
      return;
    }
    const { linkMax, nameMax, pathMax } = info.pathconf;
    const space = (blocks: number): string =>
      `${counted(blocks * info.blockSize, 'byte')} in ${counted(blocks, 'block')}`;
    printLines(
      fieldLines([
        ['Volume', info.name],
        ['Format', [...info.containers, info.filesystem].join(' → ')],
        ...(info.members.length > 0 ? [['Inside', info.members.join(' → ')] as const] : []),
        ['Created', displayDate(info.created)],
        ['Files', info.fileCount],
        ['Capacity', `${space(info.blocks)} of ${grouped(info.blockSize)}`],
        ['Free', space(info.freeBlocks)],
        ['Bootable', info.bootable ? 'yes' : `no${info.hasBootBlocks ? ' (boot blocks, but no System file)' : ''}`],
        ['Locked', info.locked ? 'yes' : 'no'],
        [
          'Limits',
          `name max ${nameMax}, path max ${pathMax}, link max ${linkMax}; case-preserving, not case-sensitive`,
        ],
      ]),
    );
  },
};
