import { hasSignature } from '../../base/bytes.js';
import { looksLikeText } from '../../mac/content-kind.js';
import type { Converter, Extension } from '../conversion.js';

const SIGNATURES: readonly (readonly [string, Extension])[] = [
  ['%PDF-', '.pdf'],
  ['\x89PNG\r\n\x1a\n', '.png'],
  ['GIF87a', '.gif'],
  ['GIF89a', '.gif'],
  ['\xff\xd8\xff', '.jpg'],
];

function extensionOf(data: Uint8Array): Extension | undefined {
  const extension = SIGNATURES.find(([signature]) => hasSignature(data, 0, signature))?.[1];
  return extension && !looksLikeText(data) ? extension : undefined;
}

/** Downloads often have the wrong type, so only their content counts. */
export const ALREADY_MODERN: Converter = {
  accepts: ({ data }) => extensionOf(data) !== undefined,
  convert: ({ data }) => ({ outputs: [{ extension: extensionOf(data) ?? '.pdf', bytes: data, isCopy: true }] }),
};
