// A Mac date counts seconds from 1904 on a wall clock whose zone was never recorded. Calling that zone UTC shows
// the date as it was stored, and gives the same answer on every machine.

const UNIX_EPOCH_AS_MAC_DATE = 2_082_844_800;
const LAST_MAC_DATE = 0xffff_ffff;

export function dateFromMac(macDate: number): Date {
  return new Date((macDate - UNIX_EPOCH_AS_MAC_DATE) * 1000);
}

/** The Mac date for `date`, clipped to 1904-2040. */
export function macFromDate(date: Date): number {
  return Math.min(LAST_MAC_DATE, Math.max(0, Math.floor(date.getTime() / 1000) + UNIX_EPOCH_AS_MAC_DATE));
}

const SECONDS_PER_DAY = 86_400;
const isoDays = new Map<number, string>();

const [ZERO, COLON] = ['0'.charCodeAt(0), ':'.charCodeAt(0)];

/** Like `09:00:00`. It is made in one piece, since a chain of fragments is slow to flatten later. */
function clockOf(seconds: number): string {
  const digit = (unit: number, base: number): number => ZERO + (Math.floor(seconds / unit) % base);
  const hour = Math.floor(seconds / 3600);
  const [tens, ones] = [ZERO + Math.floor(hour / 10), ZERO + (hour % 10)];
  return String.fromCharCode(tens, ones, COLON, digit(600, 6), digit(60, 10), COLON, digit(10, 6), digit(1, 10));
}

/** Like `1984-01-24T09:00:00Z`. Days are remembered, since `toISOString` is a tenth of a catalogue's time. */
export function isoFromMac(macDate: number): string {
  const seconds = macDate % SECONDS_PER_DAY;
  // A small integer is a far quicker key than a count of seconds.
  const dayNumber = Math.floor(macDate / SECONDS_PER_DAY);
  let day = isoDays.get(dayNumber);
  if (day === undefined) {
    day = dateFromMac(macDate).toISOString().slice(0, 10);
    isoDays.set(dayNumber, day);
  }
  return `${day}T${clockOf(seconds)}Z`;
}

/** For hosts that cannot hold a date before 1970. */
export function clipTo1970(date: Date): Date {
  return date.getTime() < 0 ? new Date(0) : date;
}
