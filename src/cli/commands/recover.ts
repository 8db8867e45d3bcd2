import type { RecoveredFork } from '../../api/mfs/making.js';
import { recoverImage } from '../../api/mfs/whole-image.js';
import { about } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import type { OutputOptions } from '../../host/transfer/output-folder.js';
import { saveRecovered } from '../../host/transfer/save-recovered.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, ENCODING, IMAGE, OUTPUT, OVERWRITE, type ReportOptions, VOLUME } from '../common-options.js';
import { loadPainter, type Painter } from '../display.js';
import { fail, printJson, printLines, shown } from '../output.js';
import { openWhole } from '../targets.js';

function describe(fork: RecoveredFork, output: string | undefined, paint: Painter): string[] {
  const name = fork.name === undefined ? '' : ` "${shown(fork.name)}"`;
  const title =
    fork.fileNumber === null ? `${fork.source} at sector ${fork.sectors[0]}` : `file ${fork.fileNumber}${name}`;
  const state = fork.complete ? paint('green', 'complete') : paint('yellow', 'partial ');
  const facts = [`${fork.fork} fork`, counted(fork.size, 'byte'), ...(fork.kind === 'unknown' ? [] : [fork.kind])];
  return [
    `${state}  ${title}: ${facts.join(', ')}${output ? ` → ${shown(output)}` : ''}`,
    `          ${paint('dim', shown(fork.evidence))}`,
  ];
}

function summarise(forks: readonly RecoveredFork[], saved: number, folder?: string): string {
  if (forks.length === 0) return 'Nothing deleted or lost was found';
  const found = `${counted(forks.length, 'fork')} found, ${forks.filter(({ complete }) => complete).length} complete`;
  return folder === undefined ? `${found}; add -o DIR to save them` : `${found}; saved ${saved} to ${shown(folder)}`;
}

export const command: CommandSpec<ReportOptions & OutputOptions> = {
  group: 'Damage and archives',
  summary: 'Find deleted and lost files',
  details:
    'Uses sector tags, orphaned chains and leftover directory entries, and works with the directory, map or header destroyed. "Complete" means that no gap was seen and nothing contradicts it; a lost tail cannot always be detected.',
  operands: [IMAGE],
  options: [
    { ...OUTPUT, help: 'save each fork as a file in this folder (default: only list)' },
    OVERWRITE,
    AS_JSON,
    ENCODING,
    VOLUME,
  ],
  examples: ['mfsutil recover disk.dsk', 'mfsutil recover disk.dsk -o found'],
  async run([path = ''], options): Promise<void> {
    const file = openWhole(path, options);
    const forks = about(path, () => recoverImage(file, options));
    const { output, force } = options;
    const { outputs, errors } =
      output === undefined || forks.length === 0
        ? { outputs: [], errors: [] }
        : saveRecovered(forks, { output, force }, file.stats);
    for (const error of errors) fail(error);
    if (options.json) {
      printJson(
        forks.map(({ read: _read, sectors: _sectors, ...fork }, index) => ({ ...fork, output: outputs[index] })),
      );
      return;
    }
    const paint = await loadPainter();
    const lines = forks.flatMap((fork, index) => describe(fork, outputs[index], paint));
    printLines([...lines, summarise(forks, outputs.filter(Boolean).length, output)]);
  },
};
