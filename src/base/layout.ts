import { i16, putInteger, u8, u16, u32 } from './bytes.js';

const FIELD_TYPES = {
  u8: { size: 1, read: u8 },
  u16: { size: 2, read: u16 },
  i16: { size: 2, read: i16 },
  u32: { size: 4, read: u32 },
} as const;

type Field = readonly [offset: number, type: keyof typeof FIELD_TYPES];

export interface Layout<Name extends string> {
  read(bytes: Uint8Array, at?: number): Record<Name, number>;
  /** A reader for each field. Where there are many records, these are several times as quick as `read`. */
  readers: Record<Name, (bytes: Uint8Array, at: number) => number>;
  /** Stores the fields given and leaves every other byte alone. */
  write(bytes: Uint8Array, values: Partial<Record<Name, number>>, at?: number): void;
}

/** States a record's big-endian integer fields once, for both its reader and its writer. */
export function layout<Name extends string>(fields: Record<Name, Field>): Layout<Name> {
  const table = (Object.entries(fields) as [Name, Field][]).map(([name, [offset, type]]) => ({
    name,
    offset,
    ...FIELD_TYPES[type],
  }));
  const readers = table.map(({ name, offset, read }) => [
    name,
    (bytes: Uint8Array, at: number): number => read(bytes, at + offset),
  ]);
  return {
    readers: Object.fromEntries(readers),
    read(bytes, at = 0): Record<Name, number> {
      const values = {} as Record<Name, number>;
      for (const { name, offset, read } of table) values[name] = read(bytes, at + offset);
      return values;
    },
    write(bytes, values, at = 0): void {
      for (const { name, offset, size } of table) {
        const value = values[name];
        if (value !== undefined) putInteger(bytes, at + offset, size, value);
      }
    },
  };
}
