import { counted } from '../base/phrases.js';
import type { WriteReport } from '../host/transfer/extract.js';
import { fail, printJson, printLines, shown, warn } from './output.js';

/** Prints what `extract` or `export` did. Problems come first, so that a closed pipe cannot hide them. */
export function printWriteReport(
  report: WriteReport,
  verb: string,
  json = false,
  details: readonly string[] = [],
): void {
  for (const warning of report.warnings) warn(warning);
  for (const error of report.errors) fail(error);
  if (json) printJson({ ...report, errors: report.errors.map(({ code, message }) => ({ code, message })) });
  else printLines([...details, `${verb} ${counted(report.files.length, 'file')} to ${shown(report.output)}`]);
}
