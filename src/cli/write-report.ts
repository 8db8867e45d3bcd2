import type { WriteReport } from '../api/sink.js';
import { counted } from '../base/phrases.js';
import { printJson, printLines, report, shown } from './output.js';

/** Prints what `extract` or `export` did. Problems come first, so that a closed pipe cannot hide them. */
export function printWriteReport(
  written: WriteReport,
  verb: string,
  json = false,
  details: readonly string[] = [],
): void {
  report(written);
  if (json) printJson({ ...written, errors: written.errors.map(({ code, message }) => ({ code, message })) });
  else printLines([...details, `${verb} ${counted(written.files.length, 'file')} to ${shown(written.output)}`]);
}
