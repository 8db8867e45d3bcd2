// The page for a whole collection, made from the records of its exported volumes.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { ExportReport } from '../../api/export.js';
import { INDEX_NAME } from '../../api/export-paths.js';
import { utf8 } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import { COLLECTION_MARK, type CollectionDisk, collectionPage } from '../../export/page/collection-page.js';
import { ifHostAllows } from '../files/host-errors.js';
import { withHostFile } from '../files/host-file.js';
import { type WriteOptions, writeFiles } from '../files/safe-write.js';
import type { CollectionFolder, VolumeRecord } from './collection-folder.js';

export interface ExportedVolume extends Omit<ExportReport, 'output' | 'errors'> {
  volume: string;
  filesystem: string;
  errors: readonly unknown[];
  /** Every file and folder. `path` is as in `files`, and unset for a folder that was not exported as one. */
  items: { name: string; path?: string; comment?: string }[];
}

const MAX_TEXT_BYTES = 1024 * 1024;
const MOST_THUMBNAILS = 4;

function readText(path: string): string | undefined {
  return ifPossible(() => withHostFile(path, (file) => new TextDecoder().decode(file.read(0, MAX_TEXT_BYTES))));
}

function diskOf(collection: CollectionFolder, { folder, report }: VolumeRecord<ExportedVolume>): CollectionDisk {
  const exported = new Map(report.files.map((file) => [file.path, file]));
  const linkTo = (output: string): string[] => [folder, ...output.split('/')];
  const items = report.items.map(({ name, path = '', comment }) => {
    const { outputs = [], thumbnail } = exported.get(path) ?? {};
    const texts = outputs.filter((output) => /\.(txt|csv)$/.test(output));
    const best = outputs.find((output) => output.endsWith('.html')) ?? thumbnail ?? outputs[0];
    const text = texts.flatMap((output) => readText(join(collection.path, ...linkTo(output))) ?? []).join('\n');
    return { name, comment, text, link: best === undefined ? undefined : linkTo(best) };
  });
  const thumbnails = report.files
    .flatMap(({ thumbnail }) => thumbnail ?? [])
    .slice(0, MOST_THUMBNAILS)
    .map(linkTo);
  const { volume: name, filesystem, errors } = report;
  return { name, image: folder, filesystem, isDamaged: errors.length > 0, link: linkTo(INDEX_NAME), thumbnails, items };
}

/** Covers earlier runs too. It replaces an `index.html` that is not such a page only with `force`. */
export function writeFrontPage(collection: CollectionFolder, { force, inputs }: WriteOptions): void {
  const disks: CollectionDisk[] = [];
  for (const record of collection.records<ExportedVolume | undefined>()) {
    const { report } = record;
    if (report?.items && collection.hasFolder(record)) disks.push(diskOf(collection, { ...record, report }));
  }
  const path = join(collection.path, INDEX_NAME);
  const isOurs = ifHostAllows(() => readFileSync(path, 'utf8').includes(COLLECTION_MARK)) ?? false;
  const page = collectionPage(basename(resolve(collection.path)), disks, (text) =>
    createHash('sha256').update(text).digest('base64'),
  );
  writeFiles([{ path, bytes: utf8(page) }], { force: force || isOurs, inputs });
}
