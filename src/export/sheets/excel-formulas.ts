// Turns the tokens of an Excel 1 formula, which are in reverse Polish order, into text.

import { u8 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { functionNumbered } from './excel-functions.js';
import { errorCoded, malformed, numberIn, type SheetCursor } from './excel-values.js';
import { columnName, type Formula, type Obstacle, SHEET_NAME, type Value, wordFor } from './sheet.js';

export const [MAX_ROWS, MAX_COLUMNS] = [16_384, 256];

export interface DefinedName {
  name: string;
  modernName: string;
  obstacle?: Obstacle;
}

export interface LinkedSheet {
  name: string;
  names: string[];
}

/** What formulas refer to by number, counting from 1. */
export interface Scope {
  names: readonly DefinedName[];
  links: readonly LinkedSheet[];
}

const TOKEN = {
  firstOperator: 0x03,
  plus: 0x12,
  minus: 0x13,
  percent: 0x14,
  parentheses: 0x15,
  missing: 0x16,
  text: 0x17,
  attribute: 0x19,
  linkStart: 0x1a,
  linkEnd: 0x1b,
  error: 0x1c,
  logical: 0x1d,
  integer: 0x1e,
  number: 0x1f,
  array: 0x20,
  fixedCall: 0x21,
  call: 0x22,
  name: 0x23,
  cell: 0x24,
  range: 0x25,
  cachedAreas: 0x26,
  cachedError: 0x27,
  uncachedAreas: 0x28,
  computedAreas: 0x29,
  lostCell: 0x2a,
  lostRange: 0x2b,
  cellOfName: 0x2c,
  rangeOfName: 0x2d,
  areasOfName: 0x2e,
  highFixedCall: 0x39,
  highCall: 0x3a,
} as const;

const OPERATORS = ['+', '-', '*', '/', '^', '&', '<', '<=', '=', '>=', '>', '<>', ' ', ',', ':'];
/** How tightly each of those binds. */
const RANKS = [3, 3, 4, 4, 5, 2, 1, 1, 1, 1, 1, 1, 9, 8, 10];
const RANK = { percent: 6, sign: 7, operand: 11 };
const ATTRIBUTE = { jumpTable: 0x04, sum: 0x10 };
const ITEM = { number: 0x01, text: 0x02, logical: 0x04, error: 0x10 };
const [ROW_IS_RELATIVE, COLUMN_IS_RELATIVE, ASKS_FIRST] = [0x8000, 0x4000, 0x80];
const MACRO_CALL = 255;
const ACTIVE_SHEET = '\0';
/** The limit of today's Excel. No more than 255 characters could be typed into Excel 1. */
const MAX_LENGTH = 8192;

interface Term extends Pick<Formula, 'text' | 'modernText'> {
  rank: number;
}

function literal(value: Value): string {
  if (typeof value === 'string') return `"${value.replaceAll('"', '""')}"`;
  return typeof value === 'number' ? String(value).toUpperCase() : wordFor(value);
}

function operand(text: string, modernText = text): Term {
  return { text, modernText, rank: RANK.operand };
}

function joined(before: string, terms: readonly Term[], between: string, after: string, rank = RANK.operand): Term {
  const join = (key: 'text' | 'modernText'): string => before + terms.map((term) => term[key]).join(between) + after;
  return { text: join('text'), modernText: join('modernText'), rank };
}

/** Excel stores the parentheses that were typed, so this adds none to a sound formula. */
function atLeast(rank: number, term: Term): Term {
  return term.rank < rank ? joined('(', [term], '', ')') : term;
}

function arrayItem(extras: SheetCursor): Value {
  const kind = extras.u8();
  if (kind === ITEM.text) return extras.text();
  const bytes = extras.take(8);
  if (kind === ITEM.number) return numberIn(bytes);
  if (kind === ITEM.logical) return u8(bytes, 1) !== 0;
  if (kind === ITEM.error) return errorCoded(u8(bytes, 1));
  throw malformed('an array');
}

function arrayText(extras: SheetCursor): string {
  const [columns, rows] = [extras.u8() || MAX_COLUMNS, extras.u16()];
  if (rows === 0 || rows * columns > MAX_LENGTH) throw malformed('an array');
  const rowText = (): string => Array.from({ length: columns }, () => literal(arrayItem(extras))).join(',');
  return `{${range(0, rows).map(rowText).join(';')}}`;
}

function sheetPrefix({ name }: LinkedSheet): string {
  if (name === ACTIVE_SHEET) return '!';
  return /^[\p{L}_][\p{L}\d_.]*$/u.test(name) ? `${name}!` : `'${name.replaceAll("'", "''")}'!`;
}

class FormulaReader {
  readonly #tokens: SheetCursor;
  readonly #extras: SheetCursor;
  readonly #scope: Scope;
  readonly #isDefinition: boolean;
  readonly #stack: Term[] = [];
  readonly #namesUsed: DefinedName[] = [];
  #link: LinkedSheet | undefined;
  #obstacle: Obstacle | undefined;

  constructor(tokens: SheetCursor, extras: SheetCursor, scope: Scope, isDefinition: boolean) {
    this.#tokens = tokens;
    this.#extras = extras;
    this.#scope = scope;
    this.#isDefinition = isDefinition;
  }

  read(): Formula & { namesUsed: DefinedName[] } {
    while (this.#tokens.remaining > 0) {
      const token = this.#tokens.u8();
      // The upper bits say whether a reference, a value or an array is wanted.
      const term = this.#term(token < TOKEN.array ? token : (token & 0x1f) | TOKEN.array);
      if (term) this.#stack.push(term);
    }
    const { text, modernText } = this.#pop();
    if (this.#stack.length > 0 || !text || modernText.length > MAX_LENGTH) throw malformed('a formula');
    return { text, modernText, obstacle: this.#obstacle, namesUsed: this.#namesUsed };
  }

  #pop(): Term {
    const term = this.#stack.pop();
    if (!term) throw malformed('a formula');
    return term;
  }

  #term(token: number): Term | undefined {
    const tokens = this.#tokens;
    switch (token) {
      case TOKEN.plus:
      case TOKEN.minus:
        return joined(token === TOKEN.plus ? '+' : '-', [atLeast(RANK.sign, this.#pop())], '', '', RANK.sign);
      case TOKEN.percent:
        return joined('', [atLeast(RANK.percent, this.#pop())], '', '%', RANK.percent);
      case TOKEN.parentheses:
        return joined('(', [this.#pop()], '', ')');
      case TOKEN.missing:
        return operand('');
      case TOKEN.text:
        return operand(literal(tokens.text()));
      case TOKEN.error:
        return operand(literal(errorCoded(tokens.u8())));
      case TOKEN.logical:
        return operand(literal(tokens.u8() !== 0));
      case TOKEN.integer:
        return operand(literal(tokens.u16()));
      case TOKEN.number:
        return operand(literal(tokens.number()));
      case TOKEN.array:
        tokens.take(6);
        return operand(arrayText(this.#extras));
      case TOKEN.attribute:
        return this.#attribute(tokens.u8(), tokens.u8());
      case TOKEN.fixedCall:
      case TOKEN.highFixedCall:
        return this.#call(undefined, tokens.u8() + (token === TOKEN.fixedCall ? 0 : 256));
      case TOKEN.call:
      case TOKEN.highCall:
        return this.#call(tokens.u8(), tokens.u8() + (token === TOKEN.call ? 0 : 256));
      case TOKEN.name:
        return this.#name(tokens.part(7));
      case TOKEN.cell:
      case TOKEN.cellOfName:
        return this.#reference([tokens.u16()], [tokens.u8()]);
      case TOKEN.range:
      case TOKEN.rangeOfName:
        return this.#reference([tokens.u16(), tokens.u16()], [tokens.u8(), tokens.u8()]);
      case TOKEN.lostCell:
      case TOKEN.lostRange:
        tokens.take(token === TOKEN.lostCell ? 3 : 6);
        return operand(`${this.#prefix()}#REF!`);
      default:
        return this.#passesOver(token) ? undefined : this.#operation(token - TOKEN.firstOperator);
    }
  }

  /** Deals with a token that adds no text of its own. */
  #passesOver(token: number): boolean {
    if (token === TOKEN.linkStart) {
      this.#tokens.take(7);
      this.#obstacle = 'link';
      // Where a definition keeps the number of its sheet is not known. Its text is not shown.
      this.#link = this.#isDefinition ? { name: '', names: [] } : this.#scope.links[this.#extras.u16() - 1];
      if (!this.#link) throw malformed('a link');
    } else if (token === TOKEN.linkEnd) {
      this.#tokens.take(3);
      this.#link = undefined;
    } else if (token === TOKEN.computedAreas || token === TOKEN.areasOfName) {
      this.#tokens.take(1);
    } else if (token === TOKEN.cachedAreas || token === TOKEN.cachedError || token === TOKEN.uncachedAreas) {
      this.#tokens.take(4);
      if (token === TOKEN.cachedAreas) this.#extras.take(6 * this.#extras.u16());
    } else {
      return false;
    }
    return true;
  }

  #operation(index: number): Term {
    const [operator, rank] = [OPERATORS[index], RANKS[index]];
    if (!operator || !rank) throw new MfsError('ENOTSUP', 'a formula has an unknown token');
    const [right, left] = [atLeast(rank + 1, this.#pop()), atLeast(rank, this.#pop())];
    const term = joined('', [left, right], operator, '', rank);
    if (!left.text || !right.text) throw malformed('a formula');
    // A name, a space and a parenthesis would be read as a call of any function that has that name.
    const looksLikeCall = operator === ' ' && right.modernText.startsWith('(');
    return looksLikeCall ? { ...term, modernText: `(${left.modernText}) ${right.modernText}` } : term;
  }

  #attribute(flags: number, count: number): Term | undefined {
    if (flags & ATTRIBUTE.jumpTable) this.#tokens.take(count + 1);
    return flags & ATTRIBUTE.sum ? joined('SUM(', [this.#pop()], '', ')') : undefined;
  }

  /** `stored` is the count of arguments, if the formula has it. */
  #call(stored: number | undefined, number: number): Term {
    const known = functionNumbered(number);
    const count = stored === undefined ? known?.argumentCount : stored & ~ASKS_FIRST;
    if (count === undefined || (!known && number !== MACRO_CALL)) {
      throw new MfsError('ENOTSUP', 'a formula has an unknown function');
    }
    const terms = Array.from({ length: count }, () => this.#pop()).reverse();
    const name = known?.name ?? terms.shift()?.text ?? '';
    const asks = (stored ?? 0) & ASKS_FIRST ? '?' : '';
    if (!known || known.isForMacros || asks) this.#obstacle = 'macro';
    else if (name === 'INDIRECT') this.#obstacle ??= 'indirect';
    return joined(`${name}${asks}(`, terms, ',', ')');
  }

  #prefix(): string {
    return this.#link ? sheetPrefix(this.#link) : '';
  }

  /** A cell keeps the name's number among its extras, and a definition in the token. */
  #name(token: SheetCursor): Term {
    const index = (this.#isDefinition ? token : this.#extras).u16() - 1;
    if (this.#link) return operand(this.#prefix() + (this.#link.names[index] ?? '#NAME?'));
    const defined = this.#scope.names[index];
    if (!defined) throw malformed('a name');
    this.#namesUsed.push(defined);
    return operand(defined.name, defined.modernName);
  }

  #reference(rowWords: readonly number[], columns: readonly number[]): Term {
    // In a definition these are distances from the cell that uses the name, and no sample shows how they are stored.
    if (this.#isDefinition && rowWords.some((word) => word >= MAX_ROWS)) this.#obstacle ??= 'unknown';
    const rows = rowWords.map((word) => word % MAX_ROWS);
    const isWholeColumns = rows[0] === 0 && rows[1] === MAX_ROWS - 1;
    const isWholeRows = !isWholeColumns && columns[0] === 0 && columns[1] === MAX_COLUMNS - 1;
    const corners = rowWords.map((word, index) => {
      const column = (word & COLUMN_IS_RELATIVE ? '' : '$') + columnName(columns[index] ?? 0);
      const row = `${word & ROW_IS_RELATIVE ? '' : '$'}${(word % MAX_ROWS) + 1}`;
      return (isWholeRows ? '' : column) + (isWholeColumns ? '' : row);
    });
    const text = corners.join(':');
    return operand(this.#prefix() + text, this.#isDefinition ? `${SHEET_NAME}!${text}` : text);
  }
}

/** A cell's formula. Throws EIO if it is malformed, and ENOTSUP if it has something unknown. */
export function readFormula(tokens: SheetCursor, extras: SheetCursor, scope: Scope): Formula {
  const { namesUsed, obstacle, ...texts } = new FormulaReader(tokens, extras, scope, false).read();
  return { ...texts, obstacle: obstacle ?? namesUsed.find((name) => name.obstacle)?.obstacle };
}

/**
 * What a name stands for. It may use names whose own obstacles are not known yet. No sample shows where a definition
 * keeps an array, so one that has any throws.
 */
export function readDefinition(tokens: SheetCursor, scope: Scope): Formula & { namesUsed: DefinedName[] } {
  return new FormulaReader(tokens, tokens.part(0), scope, true).read();
}
