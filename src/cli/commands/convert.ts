import { convertImage, describeUnreadable } from '../../api/convert-image.js';
import type { VolumeOptions } from '../../api/open.js';
import { about, MfsError } from '../../base/errors.js';
import type { ImageFormat } from '../../disk/images/image-formats.js';
import { protectInputs } from '../../host/files/protect-inputs.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FILESYSTEM, IMAGE, LAYOUT, OVERWRITE, VOLUME } from '../common-options.js';
import { fail, warn } from '../output.js';
import { openWhole } from '../targets.js';
import { formatFor, NEW_IMAGE, TO, writeImageWhole } from '../write-options.js';

interface Options extends VolumeOptions {
  to?: ImageFormat;
  force?: boolean;
  salvage?: boolean;
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Write the same sectors as a raw or Disk Copy 4.2 image',
  details: 'Works on any disk that a container yields, MFS or not. Only Disk Copy keeps the sector tags.',
  operands: [IMAGE, NEW_IMAGE],
  options: [
    TO,
    OVERWRITE,
    { flags: '--salvage', help: 'write zeros for unreadable sectors; still exits 4' },
    ENCODING,
    VOLUME,
    FILESYSTEM,
    LAYOUT,
  ],
  examples: ['mfsutil convert disk.dsk copy.dc42 --to dc42'],
  async run([path = '', out = ''], options): Promise<void> {
    const file = openWhole(path, options);
    const warnings: string[] = [];
    const settings = {
      ...options,
      format: formatFor(out, options.to),
      warn: (message: string) => warnings.push(message),
    };
    const { bytes, unreadable, damage } = about(path, () => convertImage(file, settings));
    protectInputs(out, [file.stats]);
    await writeImageWhole(out, bytes, { force: options.force });
    for (const warning of warnings) warn(warning);
    if (damage) fail(new MfsError('EIO', `salvaged. ${damage.message}`, { subject: path }));
    if (unreadable.length > 0) {
      fail(new MfsError('EIO', `salvaged, with zeros for ${describeUnreadable(unreadable)}`, { subject: path }));
    }
  },
};
