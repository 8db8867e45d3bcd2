// What MacBinary, AppleSingle or BinHex holds, as an archive: of one file, or of all those in a mail.

import { latin1 } from '../../base/bytes.js';
import type { Finding } from '../../base/findings.js';
import type { ByteSource } from '../../base/source.js';
import type { ImageFile, OpenContext } from '../../disk/disk-format.js';
import { macFromDate } from '../../mac/dates.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { type Unwrapped, utf8NameOf, wrappedNameOf } from '../../mac/wrappers/names.js';
import type { Archive } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { type FileDetails, type StoredFile, type StoredFork, type Unpacked, wrappedDetails } from './listing.js';

function plainFork(content: ByteSource): StoredFork {
  return {
    size: content.size,
    packedSize: content.size,
    unpack: (): Unpacked => ({ content }),
    head: (length): Uint8Array => content.read(0, length),
  };
}

/** A file that brings no name or dates takes those of `wrapper`. */
export function archiveOfWrapped(
  format: string,
  files: readonly Unwrapped[],
  wrapper: ImageFile,
  context: OpenContext,
  findings: Finding[] = [],
): Archive {
  const host = files.some(({ modified }) => modified === undefined) ? wrapper.inputs?.()[0] : undefined;
  const date = host ? macFromDate(new Date(host.mtimeMs)) : 0;
  const outerName = wrapper.name?.replace(/(?<=.)\.(as|bin|hqx)$/i, '') ?? 'Untitled';
  const hasMacNames = files.every((file) => file.nameBytes?.length && !utf8NameOf(file, MAC_ROMAN, wrapper.name));
  const items = files.map((file): StoredFile => {
    const { nameBytes, modified = date } = file;
    const name = hasMacNames && nameBytes ? latin1(nameBytes) : wrappedNameOf(file, MAC_ROMAN, wrapper.name);
    const details = wrappedDetails(file, plainFork(file.rsrc), modified);
    const path = [name || outerName];
    return { kind: 'file', path, modified, data: plainFork(file.data), details: (): FileDetails => details };
  });
  return archiveOf({ format, names: hasMacNames ? 'bytes' : 'text', items, findings }, wrapper, context);
}
