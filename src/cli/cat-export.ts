// `cat --export`: the text that `export` would write.

import { LOOSE_FILES } from '../api/made-up-volume.js';
import type { VolumeOptions } from '../api/open.js';
import type { OpenVolume } from '../api/open-volume.js';
import { textReader } from '../api/texts.js';
import { errno, MfsError } from '../base/errors.js';
import { convertFile } from '../export/converters.js';
import { sizeOf, type VolumeNode, wholeFileOf } from '../path/volume-tree.js';
import { harmless } from './display.js';
import { fail, forEachReporting, inform, outputIsTerminal, write } from './output.js';
import { findFiles, orLooseFiles } from './targets.js';

interface Options extends VolumeOptions {
  rsrc?: boolean;
  text?: boolean;
}

/** A converter holds the whole file in memory, which a hint is not worth. */
const MAX_HINTED_SIZE = 8 * 1024 * 1024;

function whyNoText(image: OpenVolume, node: VolumeNode): MfsError {
  const { outputs, omissions } = convertFile(image.readFile(node, () => {}));
  const hint = outputs.length > 0 ? '"mfsutil export" converts it' : undefined;
  const what = outputs.length > 0 ? '' : `: ${omissions[0]}`;
  return new MfsError('ENOTSUP', `has no text to print${what}`, { subject: image.labelOf(node), hint });
}

/** Like `export`, it gives what it can of a damaged document. */
export function printExported(operands: readonly string[], options: Options): void {
  if (options.rsrc || options.text)
    throw new MfsError('EUSAGE', 'cannot be used with --rsrc or --text', { subject: '--export' });
  const { image, nodes } = orLooseFiles(operands, options, (chosen) => findFiles(operands, chosen));
  const documents = image.filesystem === LOOSE_FILES ? image.root.children : nodes.map(wholeFileOf);
  const textOf = textReader();
  forEachReporting(documents, (node) => {
    if (node.kind !== 'file') throw errno('EISDIR', { subject: node.name });
    const { text, error } = textOf(node);
    const { dataSize, rsrcSize, type } = image.stat(node);
    if (error) fail(error.within(image.labelOf(node)));
    if (text !== undefined) write(outputIsTerminal() ? harmless(text).replace(/[^\n]$/, '$&\n') : text);
    else if (!error && (dataSize > 0 || (rsrcSize > 0 && type !== 'TEXT'))) throw whyNoText(image, node);
  });
}

/** For `cat --text` of bytes that are not plain text. */
export function pointToExport(image: OpenVolume, node: VolumeNode): void {
  if (sizeOf(node) <= MAX_HINTED_SIZE && textReader()(wholeFileOf(node)).text !== undefined)
    inform(`${image.labelOf(node)}: is a document with formats of its own; --export prints just its text`);
}
