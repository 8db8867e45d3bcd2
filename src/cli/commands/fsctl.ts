import { MAP_MEANINGS, type MfsImage, requireMfs } from '../../api/mfs/mfs-image.js';
import { ownerOf } from '../../api/open-volume.js';
import { toHex, utf8Length } from '../../base/bytes.js';
import { about, MfsError } from '../../base/errors.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, paths, REPORTING, type ReportOptions, RSRC } from '../common-options.js';
import { type Column, fieldLines, hexLines, printTable } from '../display.js';
import { jsonText, outputIsTerminal, printJson, printLines, write } from '../output.js';
import { findTargets } from '../targets.js';

interface Options extends ReportOptions {
  follow: boolean;
  rsrc?: boolean;
}

interface Place {
  image: MfsImage;
  node: VolumeNode;
}

type Request = (place: Place, options: Options) => void;

function numberColumns(...titles: string[]): Column[] {
  return titles.map((title) => ({ title, align: 'right' }));
}

function mountInfoText({ image }: Place, { json }: Options): string {
  const info = image.mountInfo();
  return json ? jsonText(info) : `${fieldLines(Object.entries(info)).join('\n')}\n`;
}

const REQUESTS: Record<string, Request> = {
  'mount-info': (place, options): void => write(mountInfoText(place, options)),
  'mount-info-size': (place, options): void => printLines([String(utf8Length(mountInfoText(place, options)))]),
  'boot-blocks'({ image }, { json }): void {
    const bytes = image.bootBlocks();
    if (json) printJson({ size: bytes.length, hex: toHex(bytes) });
    else if (outputIsTerminal()) printLines(hexLines(bytes, true));
    else write(bytes);
  },
  'allocation-map'({ image }, { json }): void {
    const entries = image.allocationMap();
    if (json) printJson(entries);
    else
      printTable(
        numberColumns('Block', 'Next'),
        entries.map(({ block, next }) => [block, MAP_MEANINGS[next] ?? next]),
      );
  },
  extents({ image, node }, { json, rsrc }): void {
    if (node === image.root) throw new MfsError('EUSAGE', 'name a file on the volume', { subject: 'extents' });
    const extents = image.extents(node, rsrc ? 'rsrc' : undefined);
    const rows = extents.map((extent) => [
      extent.offset,
      extent.length,
      extent.firstBlock,
      extent.blockCount,
      extent.firstSector,
    ]);
    if (json) printJson(extents);
    else printTable(numberColumns('Offset', 'Bytes', 'First block', 'Blocks', 'First sector'), rows);
  },
};

export const command: CommandSpec<Options> = {
  group: 'Paths and details',
  summary: 'Make a low-level query',
  details:
    'mount-info is the volume header, and mount-info-size the length of that answer in bytes. boot-blocks is the first 1,024 bytes. allocation-map is the entry of each block. extents is where a fork lies.',
  operands: [
    { syntax: '<request>', help: 'what to ask', completes: 'none', choices: Object.keys(REQUESTS) },
    IMAGE_OR_PATH,
    paths('a file, for extents', '[path]'),
  ],
  options: [{ flags: '--no-follow', help: 'fail if IMAGE is itself a symbolic link' }, RSRC, ...REPORTING],
  examples: ['mfsutil fsctl mount-info disk.dsk', 'mfsutil fsctl extents --rsrc disk.dsk DeskTop'],
  run([request = '', ...operands], options): void {
    const { nodes } = findTargets(operands, options);
    for (const node of nodes) {
      const image = about(operands[0] ?? '', () => requireMfs(ownerOf(node)));
      REQUESTS[request]?.({ image, node }, options);
    }
  },
};
