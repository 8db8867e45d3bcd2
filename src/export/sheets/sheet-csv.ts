// A sheet's values for other programs to read: the same in any locale, and whatever the cells showed.

import { stringify } from 'csv-stringify/browser/esm/sync';
import { keptAsText } from '../csv-text.js';
import { type Cell, hasValue, type Sheet, trimmed, wordFor } from './sheet.js';
import { END_OF_DATES, sectionFor, showsDate, showsTime } from './shown-text.js';

const MILLISECONDS_IN_DAY = 86_400_000;

/** A part that the format hides is still given, unless it is zero. What can be no date stays a number. */
function numberField(value: number, { style }: Cell): string {
  const section = sectionFor(value, style.format);
  const [hasDate, hasTime] = [showsDate(section), showsTime(section)];
  const milliseconds = Math.round(value * MILLISECONDS_IN_DAY);
  if (!(hasDate || hasTime) || value < 0 || milliseconds >= END_OF_DATES * MILLISECONDS_IN_DAY) return String(value);
  const [date, time] = new Date(Date.UTC(1904, 0, 1) + milliseconds)
    .toISOString()
    .replace(/(\.000)?Z/, '')
    .split('T');
  const parts = [
    (hasDate || milliseconds >= MILLISECONDS_IN_DAY) && date,
    (hasTime || milliseconds % MILLISECONDS_IN_DAY !== 0) && time,
  ];
  return parts.filter(Boolean).join('T');
}

function fieldOf(cell: Cell): string {
  const { value = '' } = cell;
  if (typeof value === 'string') return keptAsText(value);
  return typeof value === 'number' ? numberField(value, cell) : wordFor(value);
}

export function sheetToCsv({ rows }: Sheet): string {
  return stringify(
    trimmed(rows, hasValue).map((cells) => cells.map(fieldOf)),
    { quoted_match: /^\s|\s$/ },
  );
}
