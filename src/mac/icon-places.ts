// Where the Finder shows an icon: in which folder, and where in its window.

import { resized } from '../base/bytes.js';
import { FINDER_INFO, FINDER_INFO_SIZE } from './finder-info.js';

export interface Spot {
  top: number;
  left: number;
}

export interface Icon extends Spot {
  folder: number;
}

/** Set once the Finder has chosen a spot. Without it, the Finder looks for a free one. */
const INITED_FLAG = 0x0100;
const ICON_SIZE = 32;
const GRID = 64;
const COLUMNS = 6;

/** Undefined if the Finder has yet to place it. */
export function iconOf(finderInfo: Uint8Array): Icon | undefined {
  const { flags, ...icon } = FINDER_INFO.read(finderInfo);
  return flags & INITED_FLAG ? icon : undefined;
}

/** A copy of `finderInfo` for a file in `folder`: at `spot`, or else wherever the Finder finds room. */
export function placedIn(finderInfo: Uint8Array, folder: number, spot?: Spot): Uint8Array {
  const copy = resized(finderInfo, FINDER_INFO_SIZE);
  const { flags } = FINDER_INFO.read(copy);
  FINDER_INFO.write(copy, {
    top: 0,
    left: 0,
    ...spot,
    folder,
    flags: spot ? flags | INITED_FLAG : flags & ~INITED_FLAG,
  });
  return copy;
}

export function overlap(one: Spot, other: Spot): boolean {
  return Math.abs(one.top - other.top) < ICON_SIZE && Math.abs(one.left - other.left) < ICON_SIZE;
}

/** The spots of a window's grid that are clear of `icons`, row by row without end. */
export function* spotsAround(icons: readonly Spot[]): Generator<Spot, never> {
  const nearest = (position: number): number[] => [Math.floor(position / GRID), Math.ceil(position / GRID)];
  const taken = new Set(
    icons.flatMap(({ top, left }) => nearest(top).flatMap((row) => nearest(left).map((column) => `${row} ${column}`))),
  );
  for (let row = 0; ; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      if (!taken.has(`${row} ${column}`)) yield { top: row * GRID, left: column * GRID };
    }
  }
}
