// What the page of a volume shows.

import type { Finding, Severity } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import type { Condition, Soundness } from '../../base/verdict.js';
import type { Extension } from '../conversion.js';

/** The file itself, or one of its fonts, Scrapbook items or resources. */
export type OutputGroup = 'main' | 'fonts' | 'items' | 'resources';

/** Something that was exported. */
export interface IndexLink {
  /** Host names, from the page down. */
  path: readonly string[];
  extension: Extension;
  group: OutputGroup;
  /** Links of one group with one label show the same thing. */
  label: string;
}

/** What became of a file. */
export interface Outcome<Link extends IndexLink = IndexLink> {
  outputs: readonly Link[];
  /** The damage that was met. */
  problems: readonly string[];
  /** What a converter knew and left out. */
  omissions: readonly string[];
  /** What the file is, if nothing came of it and the others do not say why. */
  unconverted?: string;
  /** How its text starts, or a sheet's first cells. */
  excerpt?: string | string[][];
}

export interface IndexFile extends Outcome {
  name: string;
  /** From the volume's root, through its folders. */
  path: string;
  inode: number;
  type: string;
  size: number;
  /** ISO 8601. */
  modified: string;
  isInvisible: boolean;
  /** The Finder's Get Info text. */
  comment?: string;
  /** A PNG. */
  icon?: Uint8Array;
}

export interface IndexFolder {
  name: string;
  comment?: string;
  files: readonly IndexFile[];
  folders: readonly IndexFolder[];
}

export interface IndexVolume extends IndexFolder {
  /** An archive has none. */
  disk?: { created: string; usedBytes: number; freeBytes: number };
}

const PICTURES: readonly Extension[] = ['.png', '.svg', '.gif', '.jpg'];

export function isPicture({ extension }: IndexLink): boolean {
  return PICTURES.includes(extension);
}

/** The picture that best stands for a file. Resources do not. */
export function thumbnailOf<Link extends IndexLink>({ outputs }: Outcome<Link>): Link | undefined {
  return outputs.find((link) => link.group !== 'resources' && isPicture(link));
}

/** Why a file, or a part of it, was not converted. Empty if all was, or if the file was not asked for. */
export function reasonsOf({ outputs, problems, omissions, unconverted }: Outcome): string[] {
  return [...(unconverted ? [unconverted] : []), ...(outputs.length === 0 ? problems : []), ...omissions];
}

export function filesIn({ files, folders }: IndexFolder): IndexFile[] {
  return [...files, ...folders.flatMap(filesIn)];
}

/** What `check` found. */
export interface Damage {
  condition: Condition;
  findings: (Finding & { inode?: number })[];
}

/** Something said of a file beyond what converting it showed. */
export interface Remark {
  inode: number;
  text: string;
  isProblem: boolean;
}

export function remarksOn({ findings }: Damage): Remark[] {
  return findings.flatMap(({ inode, severity, message }) =>
    inode === undefined || severity === 'note' ? [] : { inode, text: message, isProblem: severity === 'error' },
  );
}

/** What a page calls each verdict, and the class that colours it. */
export const VERDICTS: Record<Soundness, { label: string; className: string }> = {
  sound: { label: 'No damage found', className: '' },
  doubtful: { label: 'Doubtful', className: 'warning' },
  damaged: { label: 'Damaged', className: 'error' },
};

export function describeDamage({ condition, findings }: Damage): string {
  const counts = (['error', 'warning', 'note'] satisfies Severity[]).flatMap((severity) => {
    const { length } = findings.filter((found) => found.severity === severity);
    return length > 0 ? counted(length, severity) : [];
  });
  return [VERDICTS[condition.verdict].label, ...counts].join(', ');
}
