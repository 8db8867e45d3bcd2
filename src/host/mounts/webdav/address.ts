// The URL of a served volume. Its one path component is a secret, which keeps web pages out.

export const LOOPBACK = '127.0.0.1';

const ROOT_PREFIX = 'mfsutil-';
const SECRET_BYTES = 16;

export function newRootName(): string {
  return ROOT_PREFIX + Buffer.from(crypto.getRandomValues(new Uint8Array(SECRET_BYTES))).toString('hex');
}

export function rootUrl(port: number, rootName: string): string {
  return `http://${LOOPBACK}:${port}/${rootName}/`;
}

/** The URL that a mount table's source stands for, if it is one of ours. */
export function ourUrlIn(source: string): string | undefined {
  const [, port, rootName] = /^http:\/\/127\.0\.0\.1:(\d+)\/(mfsutil-[0-9a-f]{32})\/?$/.exec(source) ?? [];
  return rootName && rootUrl(Number(port), rootName);
}

/** The command that mounts a URL on Windows. `*` takes the next free letter. */
export function netUseLine(url: string, drive = '*'): string {
  const { port, pathname } = new URL(url);
  return `net use ${drive} \\\\${LOOPBACK}@${port || 80}\\${pathname.slice(1, -1)} /persistent:no`;
}
