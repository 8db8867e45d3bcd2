// Read-only WebDAV, class 1, as a function from a request to its reply.

import type { ForkHandle, OpenVolume } from '../../../api/open-volume.js';
import { utf8 } from '../../../base/bytes.js';
import { inSequence } from '../../../base/source.js';
import { MountView, SERVER_PROBE_NAME, type ViewEntry, type ViewOptions } from '../view.js';
import { FILE_TYPE, FINITE_DEPTH_ERROR, folderPage, multistatus, type Resource } from './documents.js';
import { readPropfind } from './propfind.js';

export interface DavRequest {
  method: string;
  /** The decoded components of the path. */
  path: readonly string[];
  /** By its name in lower case. */
  header(name: string): string | undefined;
  body: Uint8Array;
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
  // RFC 9110 counts this as satisfiable, and no Content-Range can describe it.
  if (!first && size === 0 && Number(last) > 0) return undefined;
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (!last) return { start: Number(first), end: size };
  return Number(last) < Number(first) ? undefined : { start: Number(first), end: Math.min(size, Number(last) + 1) };
}

/** 304 or 412 if a condition fails, in the order of RFC 9110. Nothing here has an entity tag, so only `*` matches. */
function failedCondition({ header }: DavRequest, modified: Date): number | undefined {
  const changeSince = (name: string): number => modified.getTime() - Date.parse(httpDateIn(header(name)));
  const [match, noneMatch] = [header('if-match'), header('if-none-match')];
  if (match === undefined ? changeSince('if-unmodified-since') > 0 : match !== '*') return 412;
  return (noneMatch === undefined ? changeSince('if-modified-since') <= 0 : noneMatch === '*') ? 304 : undefined;
}

/** `Date.parse` finds a date in almost anything, and takes HTTP's oldest form, which names no zone, as local time. */
function httpDateIn(value = ''): string {
  return /^[A-Z][a-z]+,? .* \d\d:\d\d:\d\d (GMT|\d{4})$/.test(value) ? value.replace(/(?<=\d)$/, ' GMT') : '';
}

function* chunksOf(open: () => ForkHandle, start: number, end: number): Generator<Uint8Array> {
  const file = open();
  try {
    for (let at = start; at < end; at += CHUNK_SIZE) yield file.read(at, Math.min(CHUNK_SIZE, end - at));
  } finally {
    file.close();
  }
}

function propertiesReply({ header, body }: DavRequest, resource: Resource, below: () => Resource[]): Reply {
  const wanted = readPropfind(body);
  if (!wanted) return textReply(400, 'the body is not a well-formed propfind\n');
  // RFC 4918 has a file ignore the depth.
  const depth = resource.stat.kind === 'file' ? '0' : (header('depth')?.toLowerCase() ?? 'infinity');
  if (depth === 'infinity') return textReply(403, FINITE_DEPTH_ERROR, XML_TYPE);
  if (depth !== '0' && depth !== '1') return textReply(400, 'the depth is not 0, 1 or infinity\n');
  return textReply(207, multistatus([resource, ...(depth === '1' ? below() : [])], wanted), XML_TYPE);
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

  /** Throws EIO for damage in the first chunk of a file's bytes. The body throws it for damage further on. */
  reply(request: DavRequest): Reply {
    const { method, path } = request;
    const [top, ...names] = path;
    if (top !== undefined && top !== this.#rootName) return notFound();
    if (method === 'OPTIONS') return textReply(200, '', undefined, { DAV: '1', Allow: METHODS.join(', ') });
    if (top === undefined) {
      // Windows asks about the parent of what it mounts. It has to look empty, or it would give the secret away.
      const parent: Resource = { path, stat: { kind: 'directory', size: 0, modified: new Date(0) } };
      return method === 'PROPFIND' ? propertiesReply(request, parent, () => []) : notFound();
    }
    if (method === 'GET' && names.join('/') === SERVER_PROBE_NAME) return this.#describeVolume();
    const entry = this.#find(names);
    if (!entry) return notFound();
    const below = (): Resource[] => this.#resourcesIn(entry, path);
    if (method === 'PROPFIND') return propertiesReply(request, this.#resource(entry, path), below);
    if (entry.node.kind === 'file') return this.#content(entry, request);
    return textReply(200, folderPage(names.at(-1) ?? this.#image.name, below()), 'text/html');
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

  #content(entry: ViewEntry, request: DavRequest): Reply {
    const { size, modified } = this.#view.stat(entry);
    const lastModified = modified.toUTCString();
    const failure = failedCondition(request, modified);
    if (failure === 304) return { status: failure, headers: { 'Last-Modified': lastModified }, body: [] };
    if (failure) return textReply(failure, '');
    const takesRange = request.method === 'GET' && (request.header('if-range') ?? lastModified) === lastModified;
    const range = takesRange ? rangeIn(request.header('range'), size) : undefined;
    if (range && range.start >= size) return textReply(416, '', undefined, { 'Content-Range': `bytes */${size}` });
    const { start, end } = range ?? { start: 0, end: size };
    const open = (): ForkHandle => this.#view.open(entry);
    // A status cannot be taken back, so the first chunk is read before it is given.
    const first = [...chunksOf(open, start, Math.min(end, start + CHUNK_SIZE))];
    const headers = {
      'Content-Type': FILE_TYPE,
      'Content-Length': end - start,
      'Last-Modified': lastModified,
      'Accept-Ranges': 'bytes',
      ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${size}` }),
    };
    return { status: range ? 206 : 200, headers, body: inSequence([first, chunksOf(open, start + CHUNK_SIZE, end)]) };
  }
}
