// Read-only WebDAV, class 1, as a function from a request to its reply.

import type { ForkHandle, OpenVolume } from '../../../api/open-volume.js';
import { utf8 } from '../../../base/bytes.js';
import { MountView, SERVER_PROBE_NAME, type ViewEntry, type ViewOptions } from '../view.js';
import { FILE_TYPE, FINITE_DEPTH_ERROR, folderPage, multistatus, type Resource } from './documents.js';

export interface DavRequest {
  method: string;
  /** The decoded components of the path. */
  path: readonly string[];
  depth?: string;
  range?: string;
}

export interface Reply {
  status: number;
  headers: Record<string, string | number>;
  body: Iterable<Uint8Array>;
}

export const METHODS: readonly string[] = ['OPTIONS', 'PROPFIND', 'GET', 'HEAD'];

const XML_TYPE = 'application/xml';
const CHUNK_SIZE = 1024 * 1024;

export function textReply(status: number, text: string, type = 'text/plain', headers = {}): Reply {
  const bytes = utf8(text);
  return {
    status,
    headers: { 'Content-Type': `${type}; charset=utf-8`, 'Content-Length': bytes.length, ...headers },
    body: [bytes],
  };
}

function notFound(): Reply {
  return textReply(404, 'not found\n');
}

/** The bytes that a Range header asks for. Undefined for a form that HTTP lets a server ignore. */
function rangeIn(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (!last) return { start: Number(first), end: size };
  return Number(last) < Number(first) ? undefined : { start: Number(first), end: Math.min(size, Number(last) + 1) };
}

function* chunksOf(open: () => ForkHandle, start: number, end: number): Generator<Uint8Array> {
  const file = open();
  try {
    for (let at = start; at < end; at += CHUNK_SIZE) yield file.read(at, Math.min(CHUNK_SIZE, end - at));
  } finally {
    file.close();
  }
}

export class DavVolume {
  readonly #image: OpenVolume;
  readonly #view: MountView;
  readonly #rootName: string;
  readonly #source: string | undefined;

  constructor(image: OpenVolume, rootName: string, options: ViewOptions & { source?: string }) {
    this.#image = image;
    this.#view = new MountView(image, options);
    this.#rootName = rootName;
    this.#source = options.source;
  }

  /** Throws EIO for damage, before any byte of the reply is given. */
  reply({ method, path, depth = 'infinity', range }: DavRequest): Reply {
    const [top, ...names] = path;
    if (top !== undefined && top !== this.#rootName) return notFound();
    if (method === 'OPTIONS') return textReply(200, '', undefined, { DAV: '1', Allow: METHODS.join(', ') });
    if (method === 'PROPFIND' && depth !== '0' && depth !== '1') return textReply(403, FINITE_DEPTH_ERROR, XML_TYPE);
    if (top === undefined) {
      // Windows asks about the parent of what it mounts. It has to look empty, or it would give the secret away.
      const parent: Resource = { path, stat: { kind: 'directory', size: 0, modified: new Date(0) } };
      return method === 'PROPFIND' ? textReply(207, multistatus([parent]), XML_TYPE) : notFound();
    }
    if (method === 'GET' && names.join('/') === SERVER_PROBE_NAME) return this.#describeVolume();
    const entry = this.#find(names);
    if (!entry) return notFound();
    if (method === 'PROPFIND') {
      const below = depth === '1' ? this.#resourcesIn(entry, path) : [];
      return textReply(207, multistatus([this.#resource(entry, path), ...below]), XML_TYPE);
    }
    if (entry.node.kind === 'file') return this.#content(entry, range);
    return textReply(200, folderPage(names.at(-1) ?? this.#image.name, this.#resourcesIn(entry, path)), 'text/html');
  }

  /** Only what is listed is found, so the Finder's many questions about files of its own cost nothing. */
  #find(names: readonly string[]): ViewEntry | undefined {
    return names.reduce<ViewEntry | undefined>(
      (entry, name) => (entry?.node.kind === 'directory' ? this.#view.listed(entry.node, name) : undefined),
      this.#view.root,
    );
  }

  #resource(entry: ViewEntry, path: readonly string[]): Resource {
    const stat = this.#view.stat(entry);
    if (entry !== this.#view.root) return { path, stat };
    const { blockSize, usedBlocks, freeBlocks } = this.#image.statfs();
    return { path, stat, space: { used: usedBlocks * blockSize, free: freeBlocks * blockSize } };
  }

  #resourcesIn({ node }: ViewEntry, path: readonly string[]): Resource[] {
    if (node.kind !== 'directory') return [];
    return [...this.#view.entriesOf(node)].map(([name, entry]) => this.#resource(entry, [...path, name]));
  }

  #describeVolume(): Reply {
    const stats = this.#image.statfs();
    const text = JSON.stringify({ ...stats, mountedFrom: this.#source ?? stats.mountedFrom });
    return textReply(200, text, 'application/json');
  }

  #content(entry: ViewEntry, rangeHeader?: string): Reply {
    const { size, modified } = this.#view.stat(entry);
    const range = rangeIn(rangeHeader, size);
    if (range && range.start >= size) return textReply(416, '', undefined, { 'Content-Range': `bytes */${size}` });
    const { start, end } = range ?? { start: 0, end: size };
    const read = (): Generator<Uint8Array> => chunksOf(() => this.#view.open(entry), start, end);
    // Read once for nothing, since a status cannot be taken back and a large file should not be held in memory.
    for (const _ of read());
    const headers = {
      'Content-Type': FILE_TYPE,
      'Content-Length': end - start,
      'Last-Modified': modified.toUTCString(),
      'Accept-Ranges': 'bytes',
      ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${size}` }),
    };
    return { status: range ? 206 : 200, headers, body: read() };
  }
}
