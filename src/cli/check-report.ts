// What `check` says of a volume: its verdict, what is lost, what to do next, and then the findings.

import type { VolumeCheck } from '../api/check.js';
import { groupBy } from '../base/collections.js';
import type { Finding, Severity } from '../base/findings.js';
import { abridged, capitalised, counted, escapeControls, grouped } from '../base/phrases.js';
import { describeLoss, type Soundness } from '../base/verdict.js';
import { findingLine, type Painter, wrapped } from './display.js';
import { shown } from './output.js';

const SEVERITY_COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const satisfies Record<Severity, string>;
const VERDICT_COLOURS = { sound: 'green', doubtful: 'yellow', damaged: 'red' } as const satisfies Record<
  Soundness,
  string
>;

const MOST_NAMES = 40;
/** Two findings that differ in their numbers are as quick to read as a group of them. */
const FEWEST_ALIKE = 3;

function headLine(label: string, { ok, findings, condition }: VolumeCheck, paint: Painter): string {
  const count = (severity: Severity): string =>
    counted(findings.filter((found) => found.severity === severity).length, severity);
  const { files, isAnywhere, isListing } = condition.doubtful;
  const doubts = [
    isAnywhere ? 'all files' : files.length > 0 && counted(files.length, 'file'),
    isListing && 'the listing',
  ].filter(Boolean);
  const verdict = paint(VERDICT_COLOURS[condition.verdict], ok ? 'ok' : 'damaged');
  const doubt = doubts.length > 0 ? `; ${paint('yellow', `${doubts.join(' and ')} in doubt`)}` : '';
  return `${shown(label)}: ${verdict}, ${count('error')}, ${count('warning')}${doubt}`;
}

function nextSteps({ condition: { damaged, doubtful }, findings, filesystem, isArchive }: VolumeCheck): string[] {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const isMisread = errors.some(({ code }) => code === 'sector-unreadable');
  const isDisordered = errors.some(({ code }) => code !== 'sector-unreadable' && !code.startsWith('container-'));
  const hasMisreadFiles = isMisread || doubtful.files.length > 0;
  if (isArchive) return errors.length > 0 ? ['"mfsutil extract --salvage" saves what can be read'] : [];
  return [
    damaged.files.length > 0 && '"mfsutil extract --salvage" saves what can be read',
    isDisordered && filesystem === 'MFS' && '"mfsutil repair" lists what can be mended',
    (filesystem === 'MFS' ? isDisordered : damaged.isListing) && '"mfsutil recover" looks for lost files',
    hasMisreadFiles && 'if you have the disk, read it again, and "mfsutil merge" the two reads',
    (damaged.isAnywhere || doubtful.isAnywhere) && 'compare it with another copy, with "mfsutil dupes"',
  ].filter((step) => step !== false);
}

/** A finding's words, without what differs from one file to the next. */
function shapeOf({ severity, code, message, file }: Finding): string {
  const words = message.replace(/"[^"]*"|\d+(?:(?:[,-]|, )\d+)*|(?:data|resource) fork/g, '#');
  return `${severity} ${code} ${file === undefined} ${words}`;
}

function findingLines(findings: readonly Finding[], paint: Painter): string[] {
  const lineOf = (found: Finding): string[] =>
    wrapped(findingLine(paint(SEVERITY_COLOURS[found.severity], found.severity), found, paint), 2);
  return [...groupBy(findings, shapeOf).values()].flatMap((group) => {
    const [first, ...rest] = group;
    if (group.length < FEWEST_ALIKE && rest[0]?.message !== first.message) return group.flatMap(lineOf);
    const names = [...new Set(rest.flatMap(({ file }) => (file === undefined ? [] : `"${file}"`)))];
    const where = names.length > 0 ? `, in ${escapeControls(abridged(names, MOST_NAMES))}` : '';
    return [...lineOf(first), ...wrapped(`and ${grouped(rest.length)} more like it${where}`, 4)];
  });
}

export function reportLines(label: string, check: VolumeCheck, paint: Painter): string[] {
  const steps = nextSteps(check);
  // A fault is told by its own finding, which comes next.
  const losses = describeLoss({ ...check.condition, fault: undefined });
  const lead = [...losses, ...(steps.length > 0 ? [`next: ${steps.join('; ')}`] : [])];
  return [
    headLine(label, check, paint),
    ...lead.flatMap((text) => wrapped(escapeControls(capitalised(text)), 2)),
    ...findingLines(check.findings, paint),
  ];
}

/** For `--quiet`. It is one line even on a terminal, so that lines count volumes. */
export function quietLine(label: string, { condition }: VolumeCheck, paint: Painter): string {
  const { verdict } = condition;
  const loss = escapeControls(describeLoss(condition, MOST_NAMES).join('; '));
  return `${shown(label)}: ${paint(VERDICT_COLOURS[verdict], verdict)}; ${loss}`;
}
