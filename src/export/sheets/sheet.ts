// A spreadsheet, as the reader gives it to the writers.

import type { NumberFormat } from './excel-formats.js';

export interface CellError {
  /** Such as "#N/A". */
  error: string;
}

export type Value = number | string | boolean | CellError;

/** Counted from 0. */
export interface Place {
  row: number;
  column: number;
}

/** Why a formula is not carried over. Each completes "a formula that …". */
export const OBSTACLES = {
  link: 'refers to another sheet',
  macro: 'calls a macro',
  indirect: 'uses INDIRECT, which could open another file',
  table: 'is part of a data table',
  name: 'uses a name that is not carried over',
  unknown: 'is not understood',
} as const;

export type Obstacle = keyof typeof OBSTACLES;

export interface Formula {
  /** As Excel 1 showed it, without the "=". */
  text: string;
  /** The same for an XLSX file. It is safe to write only if there is no obstacle. */
  modernText: string;
  obstacle?: Obstacle;
  /** The cells that share it, if it is an array formula. */
  array?: { first: Place; last: Place };
}

export const ALIGNMENTS = ['general', 'left', 'center', 'right', 'fill'] as const;
export const SIDES = ['left', 'right', 'top', 'bottom'] as const;

/** Cells that look alike share one object. */
export interface CellStyle {
  format: NumberFormat;
  alignment: (typeof ALIGNMENTS)[number];
  isBold: boolean;
  isItalic: boolean;
  borders: (typeof SIDES)[number][];
}

export interface Cell {
  /** For a formula, its result when the sheet was saved. */
  value?: Value;
  formula?: Formula;
  style: CellStyle;
}

export interface Column {
  points: number;
  /** How many digits fit. It need not be whole. */
  characters: number;
}

export interface Sheet {
  isMacroSheet: boolean;
  /** A full rectangle from A1. */
  rows: Cell[][];
  /** Of every column, used or not. */
  columns: Column[];
  font: { family: string; size: number };
  shows: { formulas: boolean; gridlines: boolean };
  /** The defined names. Those that are carried over are as an XLSX file has them. */
  names: { carried: { name: string; definition: string }[]; leftOut: string[] };
  problems: string[];
}

/** The one sheet of an XLSX file. It needs no quotes in a formula. */
export const SHEET_NAME = 'Sheet1';

export function columnName(column: number): string {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}

export function cellName({ row, column }: Place): string {
  return `${columnName(column)}${row + 1}`;
}

export function wordFor(value: boolean | CellError): string {
  return typeof value === 'boolean' ? String(value).toUpperCase() : value.error;
}

/** The smallest rectangle from A1 that holds every cell that `matters`. */
export function trimmed(rows: readonly Cell[][], matters: (cell: Cell) => boolean): Cell[][] {
  const widths = rows.map((cells) => cells.findLastIndex(matters) + 1);
  const width = widths.reduce((most, each) => Math.max(most, each), 0);
  return rows.slice(0, widths.findLastIndex(Boolean) + 1).map((cells) => cells.slice(0, width));
}

export function hasValue({ value }: Cell): boolean {
  return value !== undefined;
}

export function formulasOf({ rows }: Sheet): (Place & { formula: Formula })[] {
  return rows.flatMap((cells, row) =>
    cells.flatMap(({ formula }, column) => (formula ? { row, column, formula } : [])),
  );
}
