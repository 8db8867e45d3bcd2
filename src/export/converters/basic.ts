import { fromLatin1 } from '../../base/bytes.js';
import { looksLikeText } from '../../mac/content-kind.js';
import { listProgram, looksLikeProgram } from '../basic/program.js';
import type { Conversion, Converter } from '../conversion.js';
import { convertText } from './text.js';

/** Decimal and binary, each open or protected. */
const TYPES: readonly (string | undefined)[] = ['MSBB', 'MSBC', 'MSBP', 'MSBD'];

export const BASIC: Converter = {
  accepts({ type, data }): boolean {
    if (TYPES.includes(type)) return data.length > 0 && !looksLikeText(data);
    // Programs for transferring files call many a file text.
    return (type === undefined || type === 'TEXT' || type === 'MSBA') && looksLikeProgram(data);
  },
  convert({ data }, context): Partial<Conversion> {
    const { lines, problems } = listProgram(data);
    if (lines.length === 0) return problems.length > 0 ? { problems } : { omissions: ['empty'] };
    return { ...convertText(fromLatin1(`${lines.join('\r')}\r`), context), problems };
  },
};
