import { printJson, printLines, shown } from './output.js';

/** Prints the answers of `realpath`, `getcwd` or `readlink`: in JSON a string if one was asked for, else an array. */
export function printPaths(results: readonly string[], asked: number, json = false): void {
  if (!json) printLines(results.map(shown));
  else if (asked > 1) printJson(results);
  else if (results.length > 0) printJson(results[0]);
}
