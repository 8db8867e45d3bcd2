// The HTTP side of the WebDAV server, and its guards.

import * as http from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import type { OpenVolume } from '../../../api/open-volume.js';
import { MfsError } from '../../../base/errors.js';
import { errnoOf } from '../../files/host-errors.js';
import { LOOPBACK, newRootName, rootUrl } from './address.js';
import { DavVolume, METHODS, type Reply, textReply } from './replies.js';

export interface WebDavOptions {
  /** Default: any free one. */
  port?: number;
  /** Show each file's resource fork and Finder info as an AppleDouble file `._NAME`. */
  sidecars?: boolean;
  /** Spell names as `extract` does, which Windows allows. Default: true on Windows. */
  portableNames?: boolean;
  /** What `df` shows as the image. @internal */
  source?: string;
  /** Told of each failure that a client got an error for, such as damage. Clients retry, so it hears of each once. */
  onError?(error: MfsError): void;
}

export interface WebDavServer {
  /** The volume's root. Whoever knows it can read the volume. */
  url: string;
  /** Stops listening, and drops every connection. */
  close(): Promise<void>;
}

const MAX_BODY_SIZE = 64 * 1024;

/** A browser must not run, or guess the type of, anything that came off a disk. */
const GUARD_HEADERS = {
  'X-Content-Type-Options': 'nosniff',
  'Content-Security-Policy': "default-src 'none'",
  'Referrer-Policy': 'no-referrer',
};

/** A page whose own name has been pointed at this machine still sends that name. */
function isAddressedToUs({ headers, socket }: http.IncomingMessage): boolean {
  const [, name, port = '80'] = /^([^:]+)(?::(\d+))?$/.exec(headers.host?.toLowerCase() ?? '') ?? [];
  return (name === LOOPBACK || name === 'localhost') && Number(port) === socket.localPort;
}

/** Undefined as soon as it is too large. */
function bodyOf(request: http.IncomingMessage): Promise<Uint8Array | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    if (Number(request.headers['content-length']) > MAX_BODY_SIZE) resolve(undefined);
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_BODY_SIZE) resolve(undefined);
      else chunks.push(chunk);
    });
  });
}

function componentsOf(target: string): string[] | undefined {
  try {
    const names = target.replace(/\?.*/, '').split('/').map(decodeURIComponent);
    // rclone puts "./" before a name with a colon in it.
    return names.filter((name) => name !== '' && name !== '.');
  } catch {
    return undefined;
  }
}

/** Closes the connection, so that the rest of a refused body is never read. */
function refusal(status: number, reason: string, headers = {}): Reply {
  return textReply(status, `${reason}\n`, undefined, { Connection: 'close', ...headers });
}

async function replyTo(request: http.IncomingMessage, volume: DavVolume): Promise<Reply> {
  const { method = '', url = '', headers } = request;
  if (!isAddressedToUs(request)) return refusal(403, `only ${LOOPBACK} is served`);
  if (!METHODS.includes(method)) return refusal(405, 'the volume is read-only', { Allow: METHODS.join(', ') });
  const body = await bodyOf(request);
  if (!body) return refusal(413, 'the request is too large');
  const path = componentsOf(url === '*' ? '/' : url);
  if (!path) return refusal(400, 'the path is not percent-encoded UTF-8');
  return volume.reply({ method, path, body, header: (name) => headers[name]?.toString() });
}

function listen(server: http.Server, port: number): Promise<number> {
  return new Promise((resolve, reject) => {
    server.on('error', (error) => {
      const isTaken = errnoOf(error) === 'EADDRINUSE';
      const context = { subject: `port ${port}`, hint: 'choose another, or leave out --port' };
      reject(new MfsError(isTaken ? 'EBUSY' : 'EHOST', isTaken ? 'already in use' : error.message, context));
    });
    server.listen(port, LOOPBACK, () => resolve((server.address() as AddressInfo).port));
  });
}

/** Serves a volume read-only over WebDAV, on 127.0.0.1 and under a random path. Throws EBUSY if the port is taken. */
export async function serveWebDav(image: OpenVolume, options: WebDavOptions = {}): Promise<WebDavServer> {
  const { portableNames = process.platform === 'win32', port = 0 } = options;
  const rootName = newRootName();
  const volume = new DavVolume(image, rootName, { ...options, portableNames });
  const reported = new Set<string>();
  const report = (cause: unknown): Reply => {
    const error =
      cause instanceof MfsError ? cause : new MfsError('EHOST', String(cause), { subject: 'internal error' });
    if (!reported.has(error.message)) options.onError?.(error);
    reported.add(error.message);
    return textReply(500, `${error.message}\n`);
  };
  const server = http.createServer(async (request, response) => {
    const { status, headers, body } = await replyTo(request, volume).catch(report);
    response.writeHead(status, { ...GUARD_HEADERS, ...headers });
    // A failure now cuts the connection short of its stated length. Unless it is damage, the client has just left.
    await pipeline(request.method === 'HEAD' ? [] : body, response).catch((error) => {
      if (error instanceof MfsError) report(error);
    });
  });
  return {
    url: rootUrl(await listen(server, port), rootName),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
