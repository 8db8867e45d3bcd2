// Apple's font numbers, and what stands in for those fonts today.

const APPLICATION_FONT = 1;
export const GENEVA = 3;
export const SYMBOL = 'Symbol';

const NAMES: Record<number, string> = {
  0: 'Chicago',
  2: 'New York',
  3: 'Geneva',
  4: 'Monaco',
  5: 'Venice',
  6: 'London',
  7: 'Athens',
  8: 'San Francisco',
  9: 'Toronto',
  11: 'Cairo',
  12: 'Los Angeles',
  13: 'Zapf Dingbats',
  14: 'Bookman',
  15: 'Helvetica Narrow',
  16: 'Palatino',
  18: 'Zapf Chancery',
  20: 'Times',
  21: 'Helvetica',
  22: 'Courier',
  23: 'Symbol',
  24: 'Mobile',
  33: 'Avant Garde',
  34: 'New Century Schoolbook',
};

const SERIF = 'Times,serif';
const STAND_INS: ReadonlyMap<string, string> = new Map([
  ['New York', 'Georgia,serif'],
  ['Monaco', 'Monaco,monospace'],
  ['Venice', 'cursive'],
  ['London', SERIF],
  ['Athens', SERIF],
  ['Toronto', SERIF],
  ['Los Angeles', 'cursive'],
  ['Bookman', 'Bookman,serif'],
  ['Palatino', 'Palatino,serif'],
  ['Zapf Chancery', 'cursive'],
  ['Times', SERIF],
  ['Helvetica', 'Helvetica,Arial,sans-serif'],
  ['Courier', 'Courier,monospace'],
  ['Symbol', SERIF],
  ['New Century Schoolbook', SERIF],
]);

export const DEFAULT_CSS_FAMILY = 'Geneva,Helvetica,Arial,sans-serif';

export function actualFontNumber(number: number): number {
  return number === APPLICATION_FONT ? GENEVA : number;
}

export function standardFamily(number: number): string {
  return NAMES[actualFontNumber(number)] ?? `Font ${number}`;
}

export function cssFamilyOf(family: string): string {
  return STAND_INS.get(family) ?? DEFAULT_CSS_FAMILY;
}

export function isMonospaced(family: string): boolean {
  return cssFamilyOf(family).endsWith('monospace');
}

/** Whether it has pictures where other fonts have letters. */
export function isPictorial(family: string): boolean {
  return ['Cairo', 'Mobile', 'Taliesin', 'Zapf Dingbats'].includes(family);
}
