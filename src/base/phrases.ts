import { type Run, runsOf } from './collections.js';

/** 1234567 → "1,234,567". Intl would do, but loading it costs more than a whole `ls`. */
export function grouped(number: number): string {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 file", "2 files". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Joins the first few items, and counts the rest. */
export function abridged(items: readonly string[], most = 8, separator = ', '): string {
  const shown = items.slice(0, most).join(separator);
  return items.length > most ? `${shown} and ${grouped(items.length - most)} more` : shown;
}

/** "sector 7", "sectors 3-5, 9". */
export function numbered(noun: string, numbers: readonly number[]): string {
  return numberedRuns(noun, runsOf(numbers));
}

export function numberedRuns(noun: string, runs: readonly Run[]): string {
  const spans = runs.map(({ first, count }) => (count === 1 ? `${first}` : `${first}-${first + count - 1}`));
  return `${noun}${runs.length === 1 && runs[0]?.count === 1 ? '' : 's'} ${abridged(spans)}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Makes control characters visible as `\xNN`, so that a name cannot drive a terminal or break a line. */
export function escapeControls(text: string): string {
  return text.replace(/[\0-\x1f\x7f-\x9f]/g, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Text for an HTML or XML element or attribute. Neither can hold control characters, so those are made visible. */
export function escapeMarkup(text: string): string {
  const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
  return escapeControls(text).replace(/[&<>"\ufffe\uffff]/g, (character) => entities[character] ?? '\ufffd');
}
