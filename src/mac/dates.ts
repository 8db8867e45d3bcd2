// A Mac date counts seconds from 1904 on a wall clock whose zone was never recorded. Calling that zone UTC shows
// the date as it was stored, and gives the same answer on every machine.

const FIRST_YEAR = 1904;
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
/** 1904 is a leap year, and so is every fourth year until long after the last Mac date. */
const DAYS_PER_LEAP_CYCLE = 4 * 365 + 1;

/** Each day of a cycle as the decimal number YMMDD, where Y counts the years since its start. */
const daysOfCycle = new Uint16Array(DAYS_PER_LEAP_CYCLE);

function dayInCycle(day: number): number {
  if (daysOfCycle[day] === 0) {
    const date = dateFromMac(day * SECONDS_PER_DAY);
    daysOfCycle[day] =
      (date.getUTCFullYear() - FIRST_YEAR) * 10_000 + (date.getUTCMonth() + 1) * 100 + date.getUTCDate();
  }
  return daysOfCycle[day] as number;
}

const [ZERO, DASH, TIME, COLON, UTC] = [0x30, 0x2d, 0x54, 0x3a, 0x5a];

function digit(value: number, unit: number, base = 10): number {
  return ZERO + (((value / unit) | 0) % base);
}

/** Like `1984-01-24T09:00:00Z`. A catalogue has many: `toISOString` is slow, and so is a string joined from parts. */
export function isoFromMac(macDate: number): string {
  const days = Math.floor(macDate / SECONDS_PER_DAY);
  const seconds = (macDate - days * SECONDS_PER_DAY) | 0;
  const day =
    (FIRST_YEAR + 4 * Math.floor(days / DAYS_PER_LEAP_CYCLE)) * 10_000 + dayInCycle(days % DAYS_PER_LEAP_CYCLE);
  const hour = (seconds / 3600) | 0;
  // biome-ignore format: a line for each field
  return String.fromCharCode(
    digit(day, 1e7), digit(day, 1e6), digit(day, 1e5), digit(day, 1e4), DASH,
    digit(day, 1000), digit(day, 100), DASH,
    digit(day, 10), digit(day, 1), TIME,
    digit(hour, 10), digit(hour, 1), COLON,
    digit(seconds, 600, 6), digit(seconds, 60), COLON,
    digit(seconds, 10, 6), digit(seconds, 1), UTC,
  );
}

/** For hosts that cannot hold a date before 1970. */
export function clipTo1970(date: Date): Date {
  return date.getTime() < 0 ? new Date(0) : date;
}
