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

export interface LabelledIcon extends Icon {
  nameLength: number;
}

/** Where a folder's window is on the screen, and which point of its content is at its top left. */
export interface FinderWindow {
  windowTop: number;
  windowLeft: number;
  windowBottom: number;
  windowRight: number;
  scrollTop: number;
  scrollLeft: number;
}

/** The one that the Finder gives a new disk. */
export const FIRST_WINDOW: FinderWindow = {
  windowTop: 62,
  windowLeft: 14,
  windowBottom: 250,
  windowRight: 418,
  scrollTop: -12,
  scrollLeft: -16,
};

/** Set once the Finder has chosen a spot. Without it, the Finder looks for a free one. */
const INITED_FLAG = 0x0100;
const ICON_SIZE = 32;
const GRID = 64;
/** An icon with its name below it. */
const ROW_HEIGHT = 44;
/** Names of up to this many characters fit the grid. */
const CHARACTERS_PER_CELL = 12;
const SCROLL_BAR = 16;
/** The line that counts the items. */
const WINDOW_HEADER = 20;
/** Just inside a 512 by 342 screen. */
const SCREEN = { bottom: 338, right: 508 };
/** As Finder 5.3 does it. */
const STAGGER = { down: 20, across: 10 };
/** Positions are signed 16-bit numbers. */
const MAX_POSITION = 32_000;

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

function isUsable({ windowTop, windowLeft, windowBottom, windowRight, scrollTop, scrollLeft }: FinderWindow): boolean {
  const isInRange = [scrollTop, scrollLeft, windowRight - windowLeft].every(
    (value) => Math.abs(value) < MAX_POSITION / 2,
  );
  return isInRange && windowBottom > windowTop && windowRight > windowLeft;
}

/** The window for a new folder, a little off its parent's so that both show. */
export function windowBelow(parent: FinderWindow): FinderWindow {
  const down = parent.windowTop + STAGGER.down - FIRST_WINDOW.windowTop;
  const across = parent.windowLeft + STAGGER.across - FIRST_WINDOW.windowLeft;
  const window = {
    ...FIRST_WINDOW,
    windowTop: FIRST_WINDOW.windowTop + down,
    windowLeft: FIRST_WINDOW.windowLeft + across,
    windowBottom: FIRST_WINDOW.windowBottom + down,
    windowRight: FIRST_WINDOW.windowRight + across,
  };
  const isOnScreen =
    down >= 0 && window.windowLeft >= 0 && window.windowBottom <= SCREEN.bottom && window.windowRight <= SCREEN.right;
  return isOnScreen ? window : FIRST_WINDOW;
}

function labelWidth(nameLength: number): number {
  return Math.max(ICON_SIZE, (GRID * nameLength) / CHARACTERS_PER_CELL);
}

/** How far from its middle an icon keeps others away. */
function reachOf(nameLength: number): number {
  return Math.max(GRID, labelWidth(nameLength)) / 2;
}

/** Gives out the free spots of a window's grid, row by row from the corner that it is scrolled to. */
export class WindowGrid {
  /** Lowered, as far as the screen allows, to show the spots that were given out. */
  windowBottom: number;
  readonly #window: FinderWindow;
  readonly #taken: (Spot & { nameLength: number })[];
  readonly #firstLeft: number;
  #next: Spot;

  constructor(window: FinderWindow, icons: readonly LabelledIcon[]) {
    const onGrid = (position: number): number => GRID * Math.ceil(position / GRID);
    this.windowBottom = window.windowBottom;
    this.#window = isUsable(window) ? window : FIRST_WINDOW;
    this.#taken = [...icons];
    this.#firstLeft = onGrid(this.#window.scrollLeft);
    this.#next = { top: onGrid(this.#window.scrollTop), left: this.#firstLeft };
  }

  take(nameLength: number): Spot {
    const columns = this.#columnsFor(nameLength);
    for (let { top, left: from } = this.#next; ; [top, from] = [top + GRID, -Infinity]) {
      const row = this.#taken.filter((other) => Math.abs(other.top - top) < ROW_HEIGHT);
      const isClear = (left: number): boolean =>
        row.every((other) => Math.abs(other.left - left) >= reachOf(nameLength) + reachOf(other.nameLength));
      const left = top >= MAX_POSITION ? this.#firstLeft : columns.find((column) => column >= from && isClear(column));
      if (left === undefined) continue;
      this.#next = { top, left };
      this.#taken.push({ top, left, nameLength });
      this.#show(top);
      return { top, left };
    }
  }

  /** Those in which the whole label shows, or else the first. */
  #columnsFor(nameLength: number): number[] {
    const { windowLeft, windowRight, scrollLeft } = this.#window;
    const overhang = (labelWidth(nameLength) - ICON_SIZE) / 2;
    const last = scrollLeft + windowRight - windowLeft - SCROLL_BAR - ICON_SIZE - overhang;
    const columns: number[] = [];
    for (let left = this.#firstLeft; left <= last; left += GRID) if (left - overhang >= scrollLeft) columns.push(left);
    return columns.length > 0 ? columns : [this.#firstLeft];
  }

  #show(top: number): void {
    const { windowTop, scrollTop } = this.#window;
    const bottom = windowTop + WINDOW_HEADER + top - scrollTop + ROW_HEIGHT + SCROLL_BAR;
    if (bottom > this.#window.windowBottom && bottom <= SCREEN.bottom) this.windowBottom = bottom;
  }
}
