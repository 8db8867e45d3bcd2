import { escapeControls } from '../base/phrases.js';

/** What a spreadsheet would run as a formula, or turn into a number, date, truth value or error; and our own marker. */
const NOT_TAKEN_AS_TEXT =
  /^\s*[=+\-@＝＋－＠']|^[\s$(.]*\d[\d\s.,:/%)-]*(e[+-]?\d+|[ap]m)?$|^(true|false|#(n\/a|[a-z/0]+[!?]))$|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\s./-]*\d[\d\s,./-]*$|^\d\d?[\s./-]+(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*([\s,./-]+\d+)?$/i;

/** Text for a CSV field, on one line, and with a `'` before it if a spreadsheet would take it for anything else. */
export function keptAsText(text: string): string {
  const visible = escapeControls(text);
  return NOT_TAKEN_AS_TEXT.test(visible) ? `'${visible}` : visible;
}
