import type { CommandSpec, Commands } from './command.js';
import { command as add } from './commands/add.js';
import { command as cat } from './commands/cat.js';
import { command as catalog } from './commands/catalog.js';
import { command as check } from './commands/check.js';
import { command as completion } from './commands/completion.js';
import { command as convert } from './commands/convert.js';
import { command as create } from './commands/create.js';
import { command as df } from './commands/df.js';
import { command as dupes } from './commands/dupes.js';
import { command as exportCommand } from './commands/export.js';
import { command as extract } from './commands/extract.js';
import { command as fsctl } from './commands/fsctl.js';
import { command as getcwd } from './commands/getcwd.js';
import { command as grep } from './commands/grep.js';
import { command as info } from './commands/info.js';
import { command as ls } from './commands/ls.js';
import { command as merge } from './commands/merge.js';
import { command as mkdir } from './commands/mkdir.js';
import { command as mount } from './commands/mount.js';
import { command as mv } from './commands/mv.js';
import { command as readlink } from './commands/readlink.js';
import { command as realpath } from './commands/realpath.js';
import { command as recover } from './commands/recover.js';
import { command as repair } from './commands/repair.js';
import { command as res } from './commands/res.js';
import { command as rm } from './commands/rm.js';
import { command as serve } from './commands/serve.js';
import { command as stat } from './commands/stat.js';
import { command as tree } from './commands/tree.js';
import { command as unmount } from './commands/unmount.js';
import { command as view } from './commands/view.js';
import { command as xattr } from './commands/xattr.js';

/** In the order of the help. A module loads when its import is first used, so each stands in a function. */
const LOADERS: Record<string, () => CommandSpec> = {
  ls: () => ls,
  cat: () => cat,
  extract: () => extract,
  export: () => exportCommand,
  view: () => view,
  info: () => info,
  tree: () => tree,
  check: () => check,
  recover: () => recover,
  repair: () => repair,
  convert: () => convert,
  merge: () => merge,
  catalog: () => catalog,
  grep: () => grep,
  dupes: () => dupes,
  create: () => create,
  add: () => add,
  rm: () => rm,
  mv: () => mv,
  mkdir: () => mkdir,
  mount: () => mount,
  unmount: () => unmount,
  serve: () => serve,
  df: () => df,
  stat: () => stat,
  xattr: () => xattr,
  res: () => res,
  realpath: () => realpath,
  getcwd: () => getcwd,
  readlink: () => readlink,
  fsctl: () => fsctl,
  completion: () => completion,
};

/** Just the named command if there is one, and otherwise all of them. */
export function loadCommands(name = ''): Commands {
  const loaders = Object.entries(LOADERS).filter(([known]) => known === name || !Object.hasOwn(LOADERS, name));
  return new Map(loaders.map(([known, load]) => [known, load()]));
}
