import { MfsError } from '../../base/errors.js';
import { escapeControls } from '../../base/phrases.js';
import { type Encoding, encodingNamed } from '../../mac/encodings.js';
import { parseCode } from '../../mac/finder-info.js';
import { findResource, type Resource } from '../../mac/resource-fork.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, paths, REPORTING, type ReportOptions } from '../common-options.js';
import { type Column, printTable } from '../display.js';
import { fail, printJson, write } from '../output.js';
import { findFiles } from '../targets.js';

interface ResourceRecord {
  type: string;
  id: number;
  name: string | null;
  size: number;
  attributes: string[];
}

/** In the order of their bits. */
const ATTRIBUTES = ['compressed', 'changed', 'preload', 'protected', 'locked', 'purgeable', 'sysheap', 'reserved'];

const COLUMNS: readonly Column[] = [
  { title: 'Type' },
  { title: 'Id', align: 'right' },
  { title: 'Size', align: 'right' },
  { title: 'Attributes' },
  { title: 'Name' },
];

function recordOf({ type, id, nameBytes, data, attributes }: Resource, encoding: Encoding): ResourceRecord {
  const name = nameBytes ? encoding.decode(nameBytes) : null;
  return { type, id, name, size: data.length, attributes: ATTRIBUTES.filter((_, bit) => attributes & (1 << bit)) };
}

/** Ids are signed, but some tools print them unsigned. */
function parseId(text: string): number {
  const id = /^-?\d+$/.test(text) ? Number(text) : Number.NaN;
  if (id >= -32_768 && id <= 65_535) return (id << 16) >> 16;
  throw new MfsError('EUSAGE', 'a resource id is a whole number from -32768 to 32767', { subject: text });
}

export const command: CommandSpec<ReportOptions> = {
  group: 'Paths and details',
  summary: "List a file's resources, or print one",
  details: 'A short type is padded with spaces, and \\xNN in it stands for any byte. A negative id needs no quoting.',
  operands: [
    IMAGE_OR_PATH,
    paths('the file', '[path]'),
    { syntax: '[type]', help: 'the type of the resource to print', completes: 'none' },
    { syntax: '[id]', help: 'its id', completes: 'none' },
  ],
  options: REPORTING,
  examples: ['mfsutil res disk.dsk DeskTop', 'mfsutil res disk.dsk Greeter STR 128 > greeting.bin'],
  run(operands, options): void {
    // TYPE and ID come together, and last, whether or not IMAGE and PATH are joined.
    const [type, id] = operands.length > 2 ? operands.slice(-2) : [];
    if (operands.length === 3 && !/^-?\d+$/.test(id ?? '')) {
      throw new MfsError('EUSAGE', 'give both the TYPE and the ID of a resource', { subject: 'res' });
    }
    const wanted = type === undefined || id === undefined ? undefined : { type: parseCode(type), id: parseId(id) };
    const {
      image,
      nodes: [node],
    } = findFiles(wanted ? operands.slice(0, -2) : operands, options);
    if (!node) return;
    const { resources, faults } = image.resources(node);
    const found = wanted && findResource(resources, wanted.type, wanted.id);
    if (!found) for (const fault of faults) fail(new MfsError('EIO', fault, { subject: node.name }));
    if (wanted && !found)
      throw new MfsError('ENOENT', `no resource '${wanted.type}' ${wanted.id}`, { subject: node.name });

    const records = (found ? [found] : resources).map((resource) => recordOf(resource, encodingNamed(image.encoding)));
    const row = (record: ResourceRecord): (string | number)[] => [
      escapeControls(record.type),
      record.id,
      record.size,
      record.attributes.join(',') || '-',
      record.name ?? '',
    ];
    if (options.json) printJson(records);
    else if (found) write(found.data);
    else printTable(COLUMNS, records.map(row));
  },
};
