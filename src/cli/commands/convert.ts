import { convertOpened, describeUnreadable } from '../../api/convert-image.js';
import type { VolumeOptions } from '../../api/open.js';
import { about, attempt, MfsError } from '../../base/errors.js';
import type { Verdict } from '../../base/verdict.js';
import type { ImageFormat } from '../../disk/disk-format.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FILESYSTEM, IMAGE, LAYOUT, OVERWRITE, VOLUME } from '../common-options.js';
import { fail, report, warn } from '../output.js';
import { quoted } from '../stray-operands.js';
import { openSectors } from '../targets.js';
import { formatFor, NEW_IMAGE, TO, writeImage } from '../write-options.js';

interface Options extends VolumeOptions {
  output?: string;
  to?: ImageFormat;
  force?: boolean;
  salvage?: boolean;
}

/** An archive of files has no sectors, but its files can go on a new disk. */
function explainArchive(error: MfsError, path: string, out: string): MfsError {
  if (error.code !== 'EFTYPE' || !error.reason.includes('none a disk image')) return error;
  return error.withHint(
    `to put its files on a disk: mfsutil create ${quoted(out)} --size auto --unpack ${quoted(path)}`,
  );
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Write the same sectors as a raw or Disk Copy 4.2 image',
  details: 'Works on any disk that a container yields, MFS or not. Only Disk Copy keeps the sector tags.',
  operands: [IMAGE, { ...NEW_IMAGE, syntax: '[out]' }],
  options: [
    { flags: '-o, --output <out>', help: 'another way to name OUT', completes: 'file' },
    TO,
    OVERWRITE,
    { flags: '--salvage', help: 'write zeros for unreadable sectors; still exits 4' },
    ENCODING,
    VOLUME,
    FILESYSTEM,
    LAYOUT,
  ],
  examples: ['mfsutil convert disk.dsk copy.dc42 --to dc42'],
  async run([path = '', operand], options): Promise<void> {
    const out = operand ?? options.output;
    if (out === undefined || (operand !== undefined && options.output !== undefined)) {
      const reason = out === undefined ? "missing required argument 'out'" : 'OUT is named twice';
      throw new MfsError('EUSAGE', reason, { subject: 'convert', hint: 'see "mfsutil convert --help"' });
    }
    const verdicts: Verdict[] = [];
    const opened = attempt(() => openSectors(path, options, { want: 'sectors' }, (verdict) => verdicts.push(verdict)));
    if (opened instanceof MfsError) throw explainArchive(opened, path, out);
    const warnings: string[] = [];
    const settings = {
      ...options,
      format: formatFor(out, options.to),
      warn: (message: string) => warnings.push(message),
    };
    const { bytes, unreadable } = about(path, () => convertOpened(opened, settings));
    // The copy has fresh checksums, so this is the only record of any doubt. A closed pipe must not hide it.
    verdicts.forEach(report);
    await writeImage(out, bytes, { force: options.force, inputs: opened.inputs });
    for (const warning of warnings) warn(warning);
    if (unreadable.length > 0) {
      fail(new MfsError('EIO', `salvaged, with zeros for ${describeUnreadable(unreadable)}`, { subject: path }));
    }
  },
};
