// What a mistyped path was probably meant to be.

import { ifPossible, type MfsError } from '../base/errors.js';
import { foldName } from '../mac/encodings.js';
import type { VolumeNode } from './volume-tree.js';

/** How many characters must be added, dropped, changed or swapped with the next. */
function editDistance(one: string, other: string): number {
  const rows = [Array.from({ length: other.length + 1 }, (_, column) => column)];
  const at = (row: number, column: number): number => rows[row]?.[column] ?? Infinity;
  for (let row = 1; row <= one.length; row++) {
    const cells = [row];
    rows.push(cells);
    for (let column = 1; column <= other.length; column++) {
      const isSwap = one[row - 1] === other[column - 2] && one[row - 2] === other[column - 1];
      const changed = at(row - 1, column - 1) + Number(one[row - 1] !== other[column - 1]);
      cells.push(
        Math.min(
          changed,
          at(row - 1, column) + 1,
          at(row, column - 1) + 1,
          isSwap ? at(row - 2, column - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return at(one.length, other.length);
}

/** The closest, if a slip of one character in four explains it. Or else the only one that starts that way. */
function nearestName(typed: string, names: readonly string[]): string | undefined {
  const wanted = foldName(typed.normalize('NFC'));
  let [nearest, limit]: [string | undefined, number] = [undefined, Math.floor((wanted.length + 1) / 4) + 1];
  for (const name of names) {
    const distance = Math.abs(name.length - wanted.length) < limit ? editDistance(wanted, foldName(name)) : limit;
    if (distance < limit) [nearest, limit] = [name, distance];
  }
  const longer = names.filter((name) => wanted.length > 3 && foldName(name).trimStart().startsWith(wanted));
  return nearest ?? (longer.length === 1 ? longer[0] : undefined);
}

/** Adds the nearest name to an error that has no next step. `folderAt` gets the start of `path`, which may be empty. */
export function withNearestName(error: MfsError, path: string, folderAt: (start: string) => VolumeNode): MfsError {
  if (error.code !== 'ENOENT' || error.hint) return error;
  const components = path.replace(/\/+$/, '').split('/');
  for (let count = components.length - 1; count >= 0; count--) {
    const folder = ifPossible(() =>
      folderAt(
        components
          .slice(0, count)
          .map((name) => `${name}/`)
          .join(''),
      ),
    );
    if (!folder) continue;
    const names = folder.children.map(({ name }) => name);
    const name = nearestName(components[count] ?? '', names);
    return name === undefined ? error : error.withHint(`did you mean "${name}"?`);
  }
  return error;
}
