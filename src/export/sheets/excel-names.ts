// The defined names of an Excel 1 sheet, and the other sheets that it links to.

import { cached, isNewIn, range } from '../../base/collections.js';
import { ifPossible, MfsError } from '../../base/errors.js';
import { grouped } from '../../base/phrases.js';
import { type DefinedName, type LinkedSheet, readDefinition, type Scope } from './excel-formulas.js';
import type { SheetCursor } from './excel-values.js';
import type { Sheet } from './sheet.js';

const HAS_SHORTCUT = 0x40;
/** Sheets have grown, so TAX85 is a cell today. The rest mean something to Excel, and Auto_Open would run. */
const RESERVED = /^([a-z]{1,3}\d+|(r\d*)?(c\d*)?|true|false|(_xl|auto_|print_).*|[\d.].*)$/i;
const MAX_NAMES = 10_000;
const MAX_NAME_LENGTH = 240;

function readUntilZero<Item>(cursor: SheetCursor, read: () => Item): Item[] {
  const items: Item[] = [];
  while (cursor.peek() !== 0) items.push(read());
  cursor.u8();
  return items;
}

export function readLinks(sheets: SheetCursor, names: SheetCursor): LinkedSheet[] {
  if (sheets.u16() === 0) return [];
  return range(0, sheets.u16()).map(() => {
    sheets.take(6);
    return { name: sheets.text(), names: readUntilZero(names, () => names.text()) };
  });
}

/** A name that an XLSX file can hold, that can be nothing but a name, and that is not in `taken`. */
function modernNameOf(name: string, number: number, taken: Set<string>): string {
  const plain = name.replace(/[^\p{L}\d_.]/gu, '_').slice(0, MAX_NAME_LENGTH);
  let modern = RESERVED.test(plain) ? `_${plain}` : plain;
  if (/^_xl/i.test(modern)) modern = `_${modern}`;
  while (!isNewIn(taken, modern.toLowerCase())) modern += `_${number}`;
  return modern;
}

export interface Names {
  scope: Scope;
  names: Sheet['names'];
}

export function readNames(cursor: SheetCursor, links: readonly LinkedSheet[]): Names {
  const taken = new Set<string>();
  const entries = readUntilZero(cursor, () => {
    if (taken.size === MAX_NAMES) throw new MfsError('EFBIG', `it is over the limit of ${grouped(MAX_NAMES)} names`);
    const [nameLength, tokenLength, flags] = [cursor.u8(), cursor.u8(), cursor.u8()];
    if (flags & HAS_SHORTCUT) cursor.take(2);
    const tokens = cursor.part(tokenLength);
    cursor.u8();
    const name = cursor.text(nameLength);
    const defined: DefinedName = { name, modernName: modernNameOf(name, taken.size, taken) };
    return { defined, tokens };
  });
  const scope = { names: entries.map(({ defined }) => defined), links };
  const definitions = new Map<DefinedName, string>();
  const users = new Map<DefinedName, DefinedName[]>();
  // A name with no tokens was never defined. It gives #NAME? today, as it did then.
  for (const { defined, tokens } of entries.filter(({ tokens }) => tokens.remaining > 0)) {
    const formula = ifPossible(() => readDefinition(tokens, scope));
    defined.obstacle = !formula || formula.obstacle === 'unknown' ? 'name' : formula.obstacle;
    definitions.set(defined, formula?.modernText ?? '');
    for (const used of formula?.namesUsed ?? []) cached(users, used, () => []).push(defined);
  }
  // The loop also visits what it adds, so an obstacle reaches every name that depends on it.
  const blocked = scope.names.filter(({ obstacle }) => obstacle);
  for (const name of blocked) {
    for (const user of users.get(name) ?? []) {
      if (!user.obstacle) blocked.push(Object.assign(user, { obstacle: name.obstacle }));
    }
  }
  const carried = [...definitions].flatMap(([{ modernName, obstacle }, definition]) =>
    obstacle ? [] : { name: modernName, definition },
  );
  return { scope, names: { carried, leftOut: blocked.map(({ name }) => name) } };
}
