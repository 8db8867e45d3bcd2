import type { VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { attempt, MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import { type Encoding, encodingNamed } from '../../mac/encodings.js';
import type { ForkName } from '../../mac/mac-file.js';
import { decodeMacText } from '../../mac/text.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { salvageError } from '../../volume/fork.js';
import { pointToExport, printExported } from '../cat-export.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, OPENING, paths, RSRC } from '../common-options.js';
import { harmless } from '../display.js';
import { fail, forEachReporting, inform, outputIsTerminal, write } from '../output.js';
import { findFiles } from '../targets.js';

interface Options extends VolumeOptions {
  rsrc?: boolean;
  text?: boolean;
  export?: boolean;
  salvage?: boolean;
}

/** Tab, line feed, form feed and carriage return. */
const TEXT_CONTROLS = [0x09, 0x0a, 0x0c, 0x0d];

function read(image: OpenVolume, node: VolumeNode, fork: ForkName, salvage = false): Uint8Array {
  if (salvage) {
    const { bytes, holes } = image.salvageFork(node, fork);
    if (holes.length > 0) fail(salvageError(image.labelOf(node), fork, holes));
    return bytes;
  }
  const bytes = attempt(() => image.readFork(node, fork));
  if (!(bytes instanceof MfsError)) return bytes;
  const hint = bytes.code === 'EIO' ? '--salvage gives the readable part' : undefined;
  throw new MfsError(bytes.code, bytes.reason, { subject: image.labelOf(node), hint });
}

function isText(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte >= 0x20 || TEXT_CONTROLS.includes(byte));
}

/** On a terminal, Mac text would overprint itself line by line. An archive's text may be UTF-8 already. */
function readably(bytes: Uint8Array, encoding: Encoding): string {
  const decode = (text: Uint8Array): string => new TextDecoder().decode(text);
  const isUtf8 = !decode(bytes).includes('\ufffd');
  return harmless(decodeMacText(bytes, isUtf8 ? { ...encoding, decode } : encoding)).replace(/[^\n]$/, '$&\n');
}

export const command: CommandSpec<Options> = {
  group: 'Everyday',
  summary: "Print a file's exact bytes",
  details:
    'On a terminal, a text file is shown readably. A pipe or a file always gets the exact bytes, unless --text is given.',
  operands: [IMAGE_OR_PATH, paths('the files to print')],
  options: [
    RSRC,
    { flags: '--text', help: 'convert to UTF-8 with LF line ends' },
    { flags: '--export', help: 'print the text that "mfsutil export" would write, of a loose document too' },
    { flags: '--salvage', help: 'print a damaged file with zeros for what is unreadable; still exits 4' },
    ...OPENING,
  ],
  examples: ['mfsutil cat --text disk.dsk "Read Me"', 'mfsutil cat --rsrc disk.dsk/DeskTop > DeskTop.rsrc'],
  run(operands, options): void {
    if (options.export) {
      printExported(operands, options);
      return;
    }
    const { image, nodes } = findFiles(operands, options);
    forEachReporting(nodes, (node) => {
      const fork = options.rsrc ? 'rsrc' : (node.fork ?? 'data');
      const bytes = read(image, node, fork, options.salvage);
      const { type, rsrcSize } = image.stat(node);
      const encoding = encodingNamed(image.encoding);
      if (options.text) {
        const text = decodeMacText(bytes, encoding);
        write(outputIsTerminal() ? harmless(text) : text);
        if (fork === 'data' && type !== 'TEXT' && !isText(bytes)) pointToExport(image, node);
      } else {
        const isShown = outputIsTerminal() && fork === 'data' && (type === 'TEXT' || isText(bytes));
        write(isShown ? readably(bytes, encoding) : bytes);
      }
      if (bytes.length === 0 && rsrcSize > 0 && fork === 'data' && outputIsTerminal()) {
        inform(`${node.name}: the data fork is empty; --rsrc prints the resource fork of ${counted(rsrcSize, 'byte')}`);
      }
    });
  },
};
