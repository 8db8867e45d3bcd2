import { toHex, utf8Length } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { END_OF_CHAIN, FREE, HOLDS_DIRECTORY } from '../../formats/mfs/allocation-map.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, paths, REPORTING, type ReportOptions, RSRC } from '../common-options.js';
import { type Column, fieldLines, hexLines, printTable } from '../display.js';
import { jsonText, outputIsTerminal, printJson, printLines, write } from '../output.js';
import { findTargets, type Place } from '../targets.js';

interface Options extends ReportOptions {
  follow: boolean;
  rsrc?: boolean;
}

type Request = (place: Place, options: Options) => void | Promise<void>;

const MAP_MEANINGS: Record<number, string> = { [FREE]: 'free', [END_OF_CHAIN]: 'end', [HOLDS_DIRECTORY]: 'directory' };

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
  async 'allocation-map'({ image }, { json }): Promise<void> {
    const entries = image.allocationMap();
    if (json) printJson(entries);
    else
      await printTable(
        numberColumns('Block', 'Next'),
        entries.map(({ block, next }) => [block, MAP_MEANINGS[next] ?? next]),
      );
  },
  async extents({ image, node }, { json, rsrc }): Promise<void> {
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
    else await printTable(numberColumns('Offset', 'Bytes', 'First block', 'Blocks', 'First sector'), rows);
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
  async run([request = '', ...operands], options): Promise<void> {
    const { image, nodes } = findTargets(operands, options);
    for (const node of nodes) await REQUESTS[request]?.({ image, node }, options);
  },
};
