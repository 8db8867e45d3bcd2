import { hasSignature } from '../base/bytes.js';
import type { ByteSource } from '../base/source.js';
import { GZIP_SIGNATURE, inflate } from '../codecs/inflate.js';
import type { Container, Member } from '../disk/disk-format.js';

export const GZIP: Container = {
  name: 'gzip',
  matches: (source): boolean => hasSignature(source.read(0, 3), 0, GZIP_SIGNATURE),
  open: (source, { budget }): Member[] => [{ open: (): ByteSource => inflate(source, 'gzip', budget) }],
};
