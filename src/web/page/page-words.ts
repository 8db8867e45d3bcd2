// The library's messages point to commands and options. The page has controls of its own for those.

/** The first that matches a clause takes its place. A next step that the page has no control for is left out. */
const CLAUSES: readonly (readonly [RegExp, string])[] = [
  [/"mfsutil recover"/, 'what can be recovered is under Lost files or Deleted files'],
  [/ --layout\b/, 'choose a Track layout above, and see which has no damage'],
  [/(^| )--archive\b/, 'the archive’s own files are under Show'],
  [/(^| )--volume\b/, 'its volumes are under Show'],
  [/(^| )--salvage\b/, 'Salvage gives what can be read'],
  [/(^| )--to dc42\b/, 'Disk Copy keeps them'],
  [/"mfsutil [a-z]/, ''],
];

export function inPageWords(message: string): string {
  return message
    .replace('as --layout asks', 'as was chosen')
    .replace(' that --resources converts', ' among its resources')
    .replace(/(?:; |\. )((?:(?!; |\. |\.$).)+)/gs, (whole, clause: string) => {
      const words = CLAUSES.find(([pattern]) => pattern.test(clause))?.[1];
      return words === undefined ? whole : words && `; ${words}`;
    });
}
