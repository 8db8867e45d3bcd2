import type { VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { attempt, MfsError } from '../../base/errors.js';
import { counted, escapeControls } from '../../base/phrases.js';
import { encodingNamed } from '../../mac/encodings.js';
import type { ForkName } from '../../mac/mac-file.js';
import { decodeMacText } from '../../mac/text.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { salvageError } from '../../volume/fork.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, OPENING, paths, RSRC } from '../common-options.js';
import { fail, forEachReporting, inform, outputIsTerminal, write } from '../output.js';
import { findFiles } from '../targets.js';

interface Options extends VolumeOptions {
  rsrc?: boolean;
  text?: boolean;
  salvage?: boolean;
}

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

export const command: CommandSpec<Options> = {
  group: 'Everyday',
  summary: "Print a file's exact bytes",
  operands: [IMAGE_OR_PATH, paths('the files to print')],
  options: [
    RSRC,
    { flags: '--text', help: 'convert to UTF-8 with LF line ends' },
    { flags: '--salvage', help: 'print a damaged file with zeros for what is unreadable; still exits 4' },
    ...OPENING,
  ],
  examples: ['mfsutil cat --text disk.dsk "Read Me"', 'mfsutil cat --rsrc disk.dsk/DeskTop > DeskTop.rsrc'],
  run(operands, options): void {
    const { image, nodes } = findFiles(operands, options);
    forEachReporting(nodes, (node) => {
      const fork = options.rsrc ? 'rsrc' : (node.fork ?? 'data');
      const bytes = read(image, node, fork, options.salvage);
      const text = options.text ? decodeMacText(bytes, encodingNamed(image.encoding)) : undefined;
      write((outputIsTerminal() ? text?.replace(/[^\t\n]+/g, escapeControls) : text) ?? bytes);
      const rsrcSize = image.stat(node).rsrcSize;
      if (bytes.length === 0 && rsrcSize > 0 && fork === 'data' && outputIsTerminal()) {
        inform(`${node.name}: the data fork is empty; --rsrc prints the resource fork of ${counted(rsrcSize, 'byte')}`);
      }
    });
  },
};
