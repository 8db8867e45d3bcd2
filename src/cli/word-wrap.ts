// Breaks a paragraph between words.

const COLOUR_CODES = /\x1b\[\d+m/g;

/** The first line starts with `lead`, and the others with `hang` spaces. A word that is too long has a line to itself. */
export function wrapWords(text: string, width: number, lead: string, hang: number = lead.length): string[] {
  const [first = '', ...words] = text.split(' ');
  const lines = [lead + first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (longer.replace(COLOUR_CODES, '').length <= width) lines[lines.length - 1] = longer;
    else lines.push(' '.repeat(hang) + word);
  }
  return lines;
}
