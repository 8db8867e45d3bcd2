// Showing a page in the user's browser.

import { spawn } from 'node:child_process';
import { delimiter } from 'node:path';

/** An opener that fails does so at once. One that is the browser itself never ends. */
const PATIENCE_MILLISECONDS = 2000;

/** The command lines to try, in order. `BROWSER` lists programs as `PATH` lists folders. */
function openersFor(path: string): string[][] {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME } = process.env;
  const chosen = (BROWSER ?? '').split(delimiter).flatMap((entry) => {
    const words = entry.split(' ').filter(Boolean);
    const withArguments = entry.includes('%s') ? words.map((word) => word.replace('%s', () => path)) : [...words, path];
    // A space may be in the program's path, or before its options.
    return words.length > 1 ? [[entry, path], withArguments] : words.length > 0 ? [withArguments] : [];
  });
  if (process.platform === 'darwin') return [...chosen, ['open', path]];
  if (process.platform === 'win32') return [...chosen, ['rundll32', 'url.dll,FileProtocolHandler', path]];
  const desktop = DISPLAY || WAYLAND_DISPLAY ? [['xdg-open', path]] : [];
  return [...chosen, ...(WSL_DISTRO_NAME ? [['wslview', path]] : []), ...desktop];
}

function starts([program = '', ...args]: readonly string[]): Promise<boolean> {
  return new Promise((resolve) => {
    const child = spawn(program, args, { stdio: 'ignore', detached: true });
    const settle = (hasStarted: boolean): void => {
      clearTimeout(timer);
      child.unref();
      resolve(hasStarted);
    };
    const timer = setTimeout(settle, PATIENCE_MILLISECONDS, true);
    child.once('error', () => settle(false)).once('exit', (status) => settle(status === 0));
  });
}

/** False if there is no browser to open. */
export async function openInBrowser(path: string): Promise<boolean> {
  for (const opener of openersFor(path)) if (await starts(opener)) return true;
  return false;
}
