// What `realpath`, `getcwd` and `readlink` have in common.

import type { ProcessContext } from '../path/mount-table.js';
import type { ReportOptions } from './common-options.js';
import { forEachReporting, printJson, printLines, shown } from './output.js';
import { enter, namespaceFor, reportEntered } from './targets.js';

/**
 * Prints the answer for each path: a host path if it is alone, and otherwise paths inside the image that comes first.
 * In JSON it is a string if one was asked for, and otherwise an array.
 */
export function answerPaths(
  [first = '.', ...inside]: readonly string[],
  options: ReportOptions,
  answer: (context: ProcessContext, path: string) => string,
): void {
  const place = inside.length > 0 ? enter(first, options) : undefined;
  const context = place ? place.image.context(place.node) : namespaceFor(options);
  const results = forEachReporting(place ? inside : [first], (path) => answer(context, path));
  reportEntered(context);
  if (!options.json) printLines(results.map(shown));
  else if (inside.length > 1) printJson(results);
  else if (results.length > 0) printJson(results[0]);
}
