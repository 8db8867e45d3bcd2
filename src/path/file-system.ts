// All that path resolution knows of any file system.

export type NodeKind = 'file' | 'directory' | 'symlink' | 'other';

export interface FsNode {
  readonly fs: FileSystem;
  readonly kind: NodeKind;
  /** Equal for two nodes of one file system if they are the same thing. */
  readonly id: string | number;
}

export interface DirEntry<Node extends FsNode = FsNode> {
  /** The name as it is spelled in a path. */
  name: string;
  node: Node;
}

export interface NodeAttributes {
  kind: NodeKind;
  inode: number;
  /** Permission bits. */
  mode: number;
  size: number;
  modified: Date;
}

/** Several components that a file system reads as one step, like `..namedfork/rsrc`. */
export interface Route {
  entries: DirEntry[];
  /** How many of the components were used. */
  consumed: number;
}

/** How paths are spelled for a process whose root is on some file system. */
export interface PathSyntax {
  readonly separator: string;
  /** A path's components, and the root that it starts from unless it is relative. */
  split(path: string): { root?: FsNode; components: string[] };
  /** What an absolute path from `root` begins with. It ends with the separator. */
  prefixOf(root: FsNode): string;
}

export interface FileSystem {
  readonly root: FsNode;
  /** Default: POSIX's. */
  readonly syntax?: PathSyntax;
  /** The longest path, in bytes. */
  readonly pathMax: number;
  /** Finds a name, or `..`, in a directory, and gives the name as stored. Throws ENOENT or ENAMETOOLONG. */
  lookup(directory: FsNode, name: string): DirEntry;
  /** Offered the rest of the path before `lookup` is. */
  route?(node: FsNode, components: readonly string[]): Route | undefined;
  /** A directory's entries, without `.` and `..`. */
  readdir(directory: FsNode): Iterable<DirEntry>;
  /** A directory's name in its parent, where that is known without a search. */
  nameOf?(directory: FsNode): string;
  getattr(node: FsNode): NodeAttributes;
  /** A symbolic link's target. Only called on one. */
  readlink(node: FsNode): string;
  /** How many files are open, which keeps the file system mounted. */
  readonly openFiles?: number;
  /** Called when it is unmounted. */
  close?(): void;
}

export function syntaxAt(root: FsNode): PathSyntax {
  return (
    root.fs.syntax ?? {
      separator: '/',
      split: (path) => ({ root: path.startsWith('/') ? root : undefined, components: path.split('/') }),
      prefixOf: () => '/',
    }
  );
}

export function isSameNode(one: FsNode, other: FsNode): boolean {
  return one.fs === other.fs && one.id === other.id;
}
