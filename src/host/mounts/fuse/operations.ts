import * as os from 'node:os';
import type { ForkHandle, OpenVolume } from '../../../api/open-volume.js';
import { type ErrorCode, MfsError } from '../../../base/errors.js';
import { clipTo1970 } from '../../../mac/dates.js';
import { MountView, SERVER_PROBE_NAME, type ViewStat } from '../view.js';

type Reply = (status: number, value?: unknown) => void;

const XATTR_PREFIX = 'user.';
const TYPE_BITS = { file: 0o100000, directory: 0o040000, symlink: 0o120000 } as const;
const ACCESS_MODE_MASK = 3;
const HOST_NAME_MAX = 255;

export function negativeErrno(code: ErrorCode | 'ERANGE' | 'E2BIG'): number {
  const known: Record<string, number | undefined> = { ...os.constants.errno, ENOATTR: os.constants.errno.ENODATA };
  return -(known[code] ?? os.constants.errno.EIO);
}

/** No exception may escape: it would end the server and leave the mount dead. */
function statusOf(error: unknown): number {
  return negativeErrno(error instanceof MfsError ? error.code : 'EIO');
}

function answer(reply: Reply, work: () => unknown): void {
  let value: unknown;
  try {
    value = work();
  } catch (error) {
    reply(statusOf(error));
    return;
  }
  reply(0, value);
}

function fuseStat(stat: ViewStat, blockSize: number): Record<string, unknown> {
  // The binding garbles earlier times.
  const modified = clipTo1970(stat.modified);
  return {
    mode: TYPE_BITS[stat.kind] | stat.mode,
    ino: stat.inode,
    nlink: stat.links,
    size: stat.size,
    blocks: Math.ceil(stat.allocated / 512),
    blksize: blockSize,
    uid: process.getuid?.(),
    gid: process.getgid?.(),
    atime: modified,
    mtime: modified,
    ctime: modified,
  };
}

/** The handlers that the binding calls. The mount's `ro` option turns every write away before it gets here. */
export function fuseOperations(image: OpenVolume, sidecars: boolean): Record<string, unknown> {
  const view = new MountView(image, { sidecars });
  const volume = image.statfs();
  const handles = new Map<number, ForkHandle>();
  let nextHandle = 1;

  const getattr = (path: string): Record<string, unknown> => {
    if (path !== `/${SERVER_PROBE_NAME}`) return fuseStat(view.stat(view.find(path)), volume.blockSize);
    return { mode: TYPE_BITS.symlink, ino: 1 };
  };
  const xattrNames = (path: string): string[] => {
    const { node, isSidecar } = view.find(path);
    return isSidecar ? [] : image.listXattrs(node).map((name) => XATTR_PREFIX + name);
  };

  return {
    getattr: (path: string, reply: Reply): void => answer(reply, () => getattr(path)),
    // The only link is the probe.
    readlink: (_path: string, reply: Reply): void => reply(0, `${process.pid} ${image.filesystem}`),
    readdir(path: string, reply: (status: number, names?: string[], stats?: unknown[]) => void): void {
      try {
        const { node } = view.find(path);
        const dots = ['.', '..'].map(
          (name) => [name, { node: image.lookup(node, name).node, isSidecar: false }] as const,
        );
        const entries = [...dots, ...view.entriesOf(node)];
        reply(
          0,
          entries.map(([name]) => name),
          entries.map(([, entry]) => fuseStat(view.stat(entry), volume.blockSize)),
        );
      } catch (error) {
        reply(statusOf(error));
      }
    },
    statfs: (_path: string, reply: Reply): void =>
      answer(reply, () => ({
        bsize: volume.blockSize,
        frsize: volume.blockSize,
        blocks: volume.blocks,
        bfree: volume.freeBlocks,
        bavail: volume.freeBlocks,
        files: volume.files + volume.freeFiles,
        ffree: volume.freeFiles,
        favail: volume.freeFiles,
        fsid: volume.fsid,
        namemax: HOST_NAME_MAX,
      })),
    open: (path: string, flags: number, reply: Reply): void =>
      answer(reply, () => {
        if ((flags & ACCESS_MODE_MASK) !== 0) throw new MfsError('EROFS', 'read-only file system');
        handles.set(nextHandle, view.open(view.find(path)));
        return nextHandle++;
      }),
    read(_path: string, handle: number, into: Uint8Array, length: number, offset: number, reply: Reply): void {
      // Unlike the others, this one answers with its count as the status.
      const replyWithCount: Reply = (status, count) => reply(status || (count as number));
      answer(replyWithCount, () => {
        const bytes = handles.get(handle)?.read(offset, length);
        if (!bytes) throw new MfsError('EBADF', 'not open');
        into.set(bytes);
        return bytes.length;
      });
    },
    release: (_path: string, handle: number, reply: Reply): void =>
      answer(reply, () => {
        handles.get(handle)?.close();
        handles.delete(handle);
      }),
    listxattr: (path: string, reply: Reply): void => answer(reply, () => xattrNames(path)),
    getxattr: (path: string, name: string, position: number, reply: Reply): void =>
      answer(reply, () => {
        if (!xattrNames(path).includes(name)) throw new MfsError('ENOATTR', 'no such attribute');
        return image.getXattr(view.find(path).node, name.slice(XATTR_PREFIX.length)).subarray(position);
      }),
  };
}
