import type { CommandSpec, Commands } from './command.js';

type Loader = () => Promise<{ command: CommandSpec }>;

/** In the order of the help. Each is loaded on demand, since start-up is most of a command's time. */
const LOADERS: Record<string, Loader> = {
  ls: () => import('./commands/ls.js'),
  cat: () => import('./commands/cat.js'),
  extract: () => import('./commands/extract.js'),
  export: () => import('./commands/export.js'),
  view: () => import('./commands/view.js'),
  info: () => import('./commands/info.js'),
  tree: () => import('./commands/tree.js'),
  check: () => import('./commands/check.js'),
  recover: () => import('./commands/recover.js'),
  repair: () => import('./commands/repair.js'),
  convert: () => import('./commands/convert.js'),
  merge: () => import('./commands/merge.js'),
  catalog: () => import('./commands/catalog.js'),
  create: () => import('./commands/create.js'),
  add: () => import('./commands/add.js'),
  rm: () => import('./commands/rm.js'),
  mv: () => import('./commands/mv.js'),
  mkdir: () => import('./commands/mkdir.js'),
  mount: () => import('./commands/mount.js'),
  unmount: () => import('./commands/unmount.js'),
  serve: () => import('./commands/serve.js'),
  df: () => import('./commands/df.js'),
  stat: () => import('./commands/stat.js'),
  xattr: () => import('./commands/xattr.js'),
  res: () => import('./commands/res.js'),
  realpath: () => import('./commands/realpath.js'),
  getcwd: () => import('./commands/getcwd.js'),
  readlink: () => import('./commands/readlink.js'),
  fsctl: () => import('./commands/fsctl.js'),
  completion: () => import('./commands/completion.js'),
};

/** Just the named command if there is one, and otherwise all of them. */
export async function loadCommands(name = ''): Promise<Commands> {
  const loaders = Object.entries(LOADERS).filter(([known]) => known === name || !Object.hasOwn(LOADERS, name));
  return new Map(await Promise.all(loaders.map(async ([known, load]) => [known, (await load()).command] as const)));
}
