/** The bits of a QuickDraw face. */
export const FACE = { bold: 1, italic: 2, underline: 4, outline: 8, shadow: 16, condensed: 32, extended: 64 } as const;

export interface TextStyle {
  fontNumber: number;
  /** Outranks the number, which differs from one System to another for all but Apple's fonts. */
  fontName?: string;
  /** In points. 0 is the System's size. */
  size: number;
  face: number;
  /** Pixels added to each space, to justify a line. */
  spaceExtra?: number;
}

const SYSTEM_SIZE = 12;

export function sizeOf({ size }: TextStyle): number {
  return size > 0 ? size : SYSTEM_SIZE;
}
