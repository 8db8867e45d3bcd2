import type { VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { about, MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import { piecesOf, type SizedPieces } from '../../base/source.js';
import { isPrintable } from '../../mac/content-kind.js';
import { type Encoding, encodingNamed } from '../../mac/encodings.js';
import type { ForkName } from '../../mac/mac-file.js';
import { decodeMacText, inWholeCharacters } from '../../mac/text.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { describeForkDamage, type Hole, salvageError } from '../../volume/fork.js';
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

const SALVAGE_HINT = '--salvage gives the readable part';

/** A damaged fork gives no byte without `salvage`, since what is printed cannot be taken back. */
function read(image: OpenVolume, node: VolumeNode, fork: ForkName, salvage = false): SizedPieces {
  const subject = image.labelOf(node);
  const onHoles = (holes: Hole[]): void => {
    if (!salvage) throw new MfsError('EIO', describeForkDamage(fork, holes, 3), { subject, hint: SALVAGE_HINT });
    fail(salvageError(subject, fork, holes));
  };
  return about(subject, () => image.forkOf(node, fork).stream(onHoles, true));
}

function isAll(pieces: Iterable<Uint8Array>, test: (piece: Uint8Array) => boolean): boolean {
  for (const piece of pieces) if (!test(piece)) return false;
  return true;
}

/** On a terminal, Mac text would overprint itself line by line. An archive's text may be UTF-8 already. */
function printReadably(bytes: SizedPieces, encoding: Encoding): void {
  const decode = (text: Uint8Array): string => new TextDecoder().decode(text);
  const isUtf8 = isAll(inWholeCharacters(bytes), (piece) => !decode(piece).includes('\ufffd'));
  let last = '\n';
  for (const piece of inWholeCharacters(bytes)) {
    const text = harmless(decodeMacText(piece, isUtf8 ? { ...encoding, decode } : encoding));
    last = text.at(-1) ?? last;
    write(text);
  }
  if (last !== '\n') write('\n');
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
        for (const piece of inWholeCharacters(bytes)) {
          const text = decodeMacText(piece, encoding);
          write(outputIsTerminal() ? harmless(text) : text);
        }
        if (fork === 'data' && type !== 'TEXT' && !isAll(piecesOf(bytes), isPrintable)) pointToExport(image, node);
      } else if (outputIsTerminal() && fork === 'data' && (type === 'TEXT' || isAll(piecesOf(bytes), isPrintable))) {
        printReadably(bytes, encoding);
      } else for (const piece of piecesOf(bytes)) write(piece);
      if (bytes.length === 0 && rsrcSize > 0 && fork === 'data' && outputIsTerminal()) {
        inform(`${node.name}: the data fork is empty; --rsrc prints the resource fork of ${counted(rsrcSize, 'byte')}`);
      }
    });
  },
};
