// A private copy of the viewer with an image in it. A page at a file:// address may not read the files beside it.

import { appendFileSync, lstatSync, mkdtempSync, readdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { isExportable, mayBeLoose, readLoose } from '../api/export-loose.js';
import { anyVolume, contentsOf, type OpenOptions } from '../api/open.js';
import { plainFileOf } from '../api/plain-file.js';
import { recoverFile } from '../api/recover/recover.js';
import { NO_BYTES, utf8 } from '../base/bytes.js';
import { about, attempt, ifPossible, MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { type ByteSource, bytesSource, readAll } from '../base/source.js';
import { SECTORS } from '../base/verdict.js';
import { type ImageFile, imageFileOf, notingParts } from '../disk/disk-format.js';
import { ifHostAllows, onHost } from '../host/files/host-errors.js';
import { STANDARD_INPUT } from '../host/files/host-file.js';
import { removeQuietly } from '../host/files/safe-write.js';
import { FINDER_INFO_SIZE } from '../mac/finder-info.js';
import { encodeAppleDouble } from '../mac/wrappers/applesingle.js';
import { SIDECAR_PREFIX } from '../mac/wrappers/sidecars.js';
import { chooseEach } from '../open/choose.js';
import { manifestHtml, pieceHtml } from '../web/embedding.js';

const FOLDER_PREFIX = 'mfsutil-view-';
const PAGE_NAME = 'viewer.html';
const KEPT_MILLISECONDS = 24 * 60 * 60 * 1000;
const PIECE_SIZE = 3 * 256 * 1024;
/** A browser holds all of it in memory, and Chromium has refused a page 700 MiB. */
const MAX_EMBEDDED_BYTES = 400 * 1024 * 1024;

/** A browser may read its page again at any time, so a copy is removed only by a later run. */
function removeOldCopies(): void {
  for (const name of ifHostAllows(() => readdirSync(tmpdir())) ?? []) {
    const folder = join(tmpdir(), name);
    const stats = name.startsWith(FOLDER_PREFIX) ? ifHostAllows(() => lstatSync(folder)) : undefined;
    if (!stats?.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
    if (Date.now() - stats.mtimeMs > KEPT_MILLISECONDS) removeCopy(folder);
  }
}

function removeCopy(folder: string): void {
  removeQuietly(join(folder, PAGE_NAME));
  ifHostAllows(() => rmdirSync(folder));
}

/** However the host keeps a resource fork, the page gets it as a sidecar. */
function sidecarOf(file: ImageFile, name: string): ByteSource | undefined {
  const beside = file.neighbour?.(SIDECAR_PREFIX + name);
  const rsrc = beside ? undefined : ifPossible(() => readAll(file.rsrc?.() ?? bytesSource(NO_BYTES)));
  if (beside || (!rsrc?.length && !file.finderInfo?.())) return beside;
  const finderInfo = file.finderInfo?.() ?? new Uint8Array(FINDER_INFO_SIZE);
  const info = { nameBytes: utf8(name), finderInfo, locked: false, created: 0, modified: 0 };
  return bytesSource(encodeAppleDouble({ ...info, data: NO_BYTES, rsrc: rsrc ?? NO_BYTES }));
}

/** Throws if the page would have only a refusal to show: no volume, no archive, no document and nothing to recover. */
function requireSomethingToShow(file: ImageFile, name: string, options: OpenOptions): void {
  const [contents, request] = [contentsOf(file, options), anyVolume(options)];
  const first = attempt(() => chooseEach(contents, request).next());
  if (!(first instanceof MfsError)) return;
  const read = lazy(() => readLoose(plainFileOf(file, name, new Date()), options.encoding));
  const isDocument = (): boolean => mayBeLoose(first, read) && isExportable(read());
  const hasOtherUse = (): boolean =>
    ifPossible(() => contents.archive() !== undefined || isDocument()) ||
    Boolean(ifPossible(() => recoverFile(file, options).length));
  if (options.volume !== undefined || first.code === 'EFBIG' || !hasOtherUse()) throw first;
}

/** The image and the files that are part of it, by name. */
function partsOf(path: string, file: ImageFile, options: OpenOptions): Map<string, ByteSource> {
  const name = file.name ?? (path === STANDARD_INPUT ? 'standard input' : basename(path));
  const sidecar = sidecarOf(file, name);
  const neighbour = (other: string): ByteSource | undefined =>
    other === SIDECAR_PREFIX + name ? sidecar : file.neighbour?.(other);
  const names = new Set([SIDECAR_PREFIX + name]);
  const noting = notingParts(imageFileOf(file, { ...file, neighbour }), (other) => names.add(other));
  about(path, () => requireSomethingToShow(noting, name, options));
  const parts = new Map<string, ByteSource>([[name, file]]);
  for (const other of names) {
    const part = ifPossible(() => neighbour(other));
    if (part) parts.set(other, part);
  }
  return parts;
}

function requireEmbeddable(path: string, size: number): void {
  if (size <= MAX_EMBEDDED_BYTES) return;
  const hint = 'run "mfsutil view" with no image, and drop this one on the page';
  throw new MfsError('EFBIG', 'over the limit of 400 MiB for an image inside the page', { subject: path, hint });
}

/** Returns the path of the copy. */
export function copyViewerWith(viewer: string, path: string, file: ImageFile, options: OpenOptions): string {
  requireEmbeddable(path, file.size);
  const parts = partsOf(path, file, options);
  requireEmbeddable(
    path,
    [...parts.values()].reduce((sum, { size }) => sum + size, 0),
  );
  const modified = file.inputs?.()[0]?.mtimeMs ?? Date.now();
  const { encoding, layout, volume } = options;
  const manifest = manifestHtml({
    files: [...parts.keys()].map((name) => ({ name, modified })),
    encoding,
    layout,
    volume,
    doubts: file.doubts?.(SECTORS),
  });
  removeOldCopies();
  const folder = onHost(tmpdir(), () => mkdtempSync(resolve(tmpdir(), FOLDER_PREFIX)));
  const copy = join(folder, PAGE_NAME);
  try {
    const page = onHost(viewer, () => readFileSync(viewer, 'utf8'));
    onHost(copy, () => writeFileSync(copy, page + manifest, { mode: 0o600 }));
    for (const [index, part] of [...parts.values()].entries()) {
      for (let at = 0; at < part.size; at += PIECE_SIZE) {
        const piece = Buffer.from(about(path, () => part.read(at, PIECE_SIZE))).toString('base64');
        onHost(copy, () => appendFileSync(copy, pieceHtml(index, piece)));
      }
    }
  } catch (error) {
    removeCopy(folder);
    throw error;
  }
  return copy;
}
