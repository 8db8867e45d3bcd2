// Colour, tables and dumps. The libraries for the first two load only on a terminal.

import { Chalk, type ChalkInstance } from 'chalk';
import Table from 'cli-table3';
import { latin1, toHex } from '../base/bytes.js';
import { escapeControls, grouped } from '../base/phrases.js';
import { outputIsTerminal, printLines, shown } from './output.js';
import { wrapWords } from './word-wrap.js';

type Colour = 'bold' | 'dim' | 'red' | 'yellow' | 'green' | 'cyan' | 'blue';
export type Painter = (colour: Colour, text: string) => string;

export function painter(): Painter {
  const isPlain = !outputIsTerminal() || Boolean(process.env.NO_COLOR) || process.env.TERM === 'dumb';
  const chalk: ChalkInstance | undefined = isPlain ? undefined : new Chalk({ level: 1 });
  return (colour, text): string => chalk?.[colour](text) ?? text;
}

export interface Column {
  title: string;
  align?: 'right';
}

type Cell = string | number;

/** The time that cli-table3 takes grows with the square of the rows. */
const MAX_BOXED_ROWS = 1000;

function plainTable(columns: readonly Column[], rows: readonly string[][]): string[] {
  const all = [columns.map(({ title }) => title), ...rows];
  const widths = columns.map((_, index) => all.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0));
  const pad = (cell: string, index: number): string => {
    if (columns[index]?.align === 'right') return cell.padStart(widths[index] ?? 0);
    return index === columns.length - 1 ? cell : cell.padEnd(widths[index] ?? 0);
  };
  return all.map((row) => row.map(pad).join('  '));
}

/** Boxed on a terminal that is wide enough, unless it is very long. Otherwise plain columns, the last of them unpadded. */
export function printTable(columns: readonly Column[], cells: readonly (readonly Cell[])[]): void {
  const rows = cells.map((row) => row.map((cell) => shown(String(cell))));
  const plain = plainTable(columns, rows);
  const fitsBoxed = (line: string): boolean => line.length + columns.length + 3 <= (process.stdout.columns || 80);
  if (!outputIsTerminal() || rows.length > MAX_BOXED_ROWS || !plain.every(fitsBoxed)) {
    printLines(plain);
    return;
  }
  const paint = painter();
  const table = new Table({
    head: columns.map(({ title }) => paint('bold', title)),
    colAligns: columns.map(({ align }) => align ?? 'left'),
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push(row);
  printLines([table.toString()]);
}

export function fieldLines(fields: readonly (readonly [label: string, value: Cell])[]): string[] {
  const width = Math.max(...fields.map(([label]) => label.length)) + 2;
  return fields.map(([label, value]) => `${label}:`.padEnd(width) + shown(String(value)));
}

/** Text for a terminal, with its tabs and line ends. */
export function harmless(text: string): string {
  return text.replace(/[^\t\n]+/g, escapeControls);
}

export function displayDate(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;
}

/** A missing type or creator is four NULs. */
export function displayCode(code: string): string {
  return code === '\0\0\0\0' || code === '' ? '-' : escapeControls(code);
}

export function hexLines(bytes: Uint8Array, withOffsetsAndText: boolean): string[] {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += 16) {
    const row = bytes.subarray(at, at + 16);
    const hex = toHex(row)
      .toUpperCase()
      .replace(/..(?!$)/g, '$& ');
    const text = latin1(row).replace(/[^ -~]/g, '.');
    lines.push(
      withOffsetsAndText ? `${at.toString(16).toUpperCase().padStart(8, '0')}  ${hex.padEnd(47)}  |${text}|` : hex,
    );
  }
  return lines;
}

/** Indents a paragraph. On a terminal it is broken between words, and its later lines hang. */
export function wrapped(text: string, indent: number): string[] {
  const lead = ' '.repeat(indent);
  return outputIsTerminal() ? wrapWords(text, process.stdout.columns || 80, lead, indent + 2) : [lead + text];
}

export function findingLine(
  label: string,
  about: { code: string; file?: string; message: string },
  paint: Painter,
): string {
  return `${label}: ${escapeControls([about.file ?? [], about.message].flat().join(': '))} ${paint('dim', `[${about.code}]`)}`;
}

/** How a map draws each state. Each has its own shape, so that the map reads without colour too. */
export type Symbols<State extends string> = Record<State, readonly [terminal: string, plain: string, colour: Colour]>;

export function drawStates<State extends string>(
  states: readonly State[],
  symbols: Symbols<State>,
  paint: Painter,
): string {
  return states.map((state) => paint(symbols[state][2], symbols[state][outputIsTerminal() ? 0 : 1])).join('');
}

export function legendOf<State extends string>(
  states: readonly State[],
  symbols: Symbols<State>,
  paint: Painter,
): string {
  const count = (state: State): string => grouped(states.filter((other) => other === state).length);
  return (Object.keys(symbols) as State[])
    .map((state) => `${drawStates([state], symbols, paint)} ${state} ${count(state)}`)
    .join('   ');
}
