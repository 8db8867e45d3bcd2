// The page for a whole collection, made from the records of its exported volumes.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { ExportReport } from '../../api/export.js';
import { INDEX_NAME } from '../../api/export-paths.js';
import { utf8 } from '../../base/bytes.js';
import { type ErrorCode, ifPossible, type PlainError } from '../../base/errors.js';
import { type Condition, describeLoss } from '../../base/verdict.js';
import { isText } from '../../export/conversion.js';
import {
  COLLECTION_MARK,
  type CollectionDisk,
  collectionPage,
  type UnreadImage,
} from '../../export/page/collection-page.js';
import { ifHostAllows } from '../files/host-errors.js';
import { withHostFile } from '../files/host-file.js';
import { NO_INPUTS, type WriteOptions, writeFiles } from '../files/safe-write.js';
import { type CollectionFolder, STATE_FOLDER, type VolumeRecord } from './collection-folder.js';

export interface ExportedVolume extends Omit<ExportReport, 'output' | 'errors'> {
  volume: string;
  filesystem: string;
  errors: readonly unknown[];
  /** Every file and folder. `path` is as in `files`, and unset for a folder that was not exported as one. */
  items: { name: string; path?: string; comment?: string }[];
  /** The verdict of `check`. Older records have none. */
  condition?: Condition;
}

/** Each image that a run came upon, with its failures. */
export type VisitedImages = Map<string, PlainError[]>;

/** Its name does not end as those of the volumes' records do. */
const UNREAD_LIST = 'unread-images';
/** These are about the output folder, and say nothing of the image. */
const WRITE_FAILURES: readonly ErrorCode[] = ['EEXIST', 'ENOSPC', 'EROFS'];
const MAX_TEXT_BYTES = 1024 * 1024;
const MOST_THUMBNAILS = 4;

function readText(path: string): string | undefined {
  return ifPossible(() => withHostFile(path, (file) => new TextDecoder().decode(file.read(0, MAX_TEXT_BYTES))));
}

function diskOf(collection: CollectionFolder, { folder, report }: VolumeRecord<ExportedVolume>): CollectionDisk {
  const exported = new Map(report.files.map((file) => [file.path, file]));
  const linkTo = (output: string): string[] => [folder, ...output.split('/')];
  const listed = new Set(report.items.map(({ path }) => path));
  const nested = report.files.filter(({ path }) => !listed.has(path));
  const own = report.items.map((item) => ({ ...exported.get(item.path ?? ''), ...item }));
  const items = [...own, ...nested].map(({ name, comment, outputs = [], thumbnail }) => {
    const texts = outputs.filter(isText);
    const best = outputs.find((output) => output.endsWith('.html')) ?? thumbnail ?? outputs[0];
    const text = texts.flatMap((output) => readText(join(collection.path, ...linkTo(output))) ?? []).join('\n');
    return { name, comment, text, link: best === undefined ? undefined : linkTo(best) };
  });
  const thumbnails = report.files
    .flatMap(({ thumbnail }) => thumbnail ?? [])
    .slice(0, MOST_THUMBNAILS)
    .map(linkTo);
  const { volume: name, filesystem, errors, condition } = report;
  const verdict = condition?.verdict ?? (errors.length > 0 ? 'damaged' : undefined);
  const losses = condition ? describeLoss(condition) : [];
  if (verdict === 'sound' && errors.length > 0) losses.push('some files could not be converted in full');
  return { name, image: folder, filesystem, verdict, losses, link: linkTo(INDEX_NAME), thumbnails, items };
}

type Unread = UnreadImage & { source: string };

function readUnread(path: string): Unread[] {
  try {
    const list: Unread[] = JSON.parse(readFileSync(path, 'utf8'));
    return list.filter(({ image, reason, source }) =>
      [image, reason, source].every((text) => typeof text === 'string'),
    );
  } catch {
    return [];
  }
}

/** An image that failed in an earlier run stays listed until it is tried again, or is gone. */
function updateUnread(collection: CollectionFolder, visited: VisitedImages): Unread[] {
  const path = join(collection.path, STATE_FOLDER, UNREAD_LIST);
  const [earlier, tried] = [readUnread(path), new Set(Array.from(visited.keys(), (image) => resolve(image)))];
  const unread = earlier.filter(({ source }) => !tried.has(source) && existsSync(source));
  for (const [image, failures] of visited) {
    for (const { code, message } of failures)
      if (!WRITE_FAILURES.includes(code)) unread.push({ image, reason: message, source: resolve(image) });
  }
  if (earlier.length + unread.length > 0)
    writeFiles([{ path, bytes: utf8(JSON.stringify(unread)) }], { force: true, inputs: NO_INPUTS });
  return unread;
}

/** Covers earlier runs too. It replaces an `index.html` that is not such a page only with `force`. */
export function writeFrontPage(
  collection: CollectionFolder,
  { force, inputs }: WriteOptions,
  visited: VisitedImages,
): void {
  const disks: CollectionDisk[] = [];
  for (const record of collection.records<ExportedVolume | undefined>()) {
    const { report } = record;
    if (report?.items && collection.hasFolder(record)) disks.push(diskOf(collection, { ...record, report }));
  }
  const path = join(collection.path, INDEX_NAME);
  const isOurs = ifHostAllows(() => readFileSync(path, 'utf8').includes(COLLECTION_MARK)) ?? false;
  const page = collectionPage(basename(resolve(collection.path)), disks, updateUnread(collection, visited), (text) =>
    createHash('sha256').update(text).digest('base64'),
  );
  writeFiles([{ path, bytes: utf8(page) }], { force: force || isOurs, inputs });
}
