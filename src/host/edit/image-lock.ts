// Keeps two writers off one image, with no lock that a killed writer could leave stuck.
//
// A writer creates a ticket beside the image, then looks for other tickets, and withdraws if it sees a live one. Of
// two writers, at least one sees the other. The ticket is also the file that the new image is written into, so a
// writer whose ticket was wrongly cleared away cannot rename it into place: it fails, and loses nobody's change.

import { closeSync, lstatSync, openSync, readdirSync } from 'node:fs';
import * as os from 'node:os';
import { basename, dirname, join } from 'node:path';
import { utf8 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { crc32 } from '../../codecs/crc.js';
import { isRunning } from '../files/processes.js';
import { removeQuietly, uniqueToken } from '../files/safe-write.js';
import type { Steps } from './steps.js';

/** For tickets whose owner cannot be asked: it is on another machine, or its process id has been reused. */
const ABANDONED_AFTER_MS = 30_000;
const GIVE_UP_AFTER_MS = 45_000;
const MAX_PAUSE_MS = 250;

export interface Ticket {
  path: string;
  /** Open for writing. */
  fd: number;
}

function digest(text: string): string {
  return crc32(utf8(text)).toString(36);
}

function isLive(path: string, owner: string): boolean {
  const [host, pid] = owner.split('-');
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) return false;
  return host !== digest(os.hostname()) || isRunning(Number(pid));
}

/** Waits for its turn. The caller closes the ticket, then renames or removes it. Throws EBUSY if no turn comes. */
export function* takeTicket(imagePath: string): Steps<Ticket> {
  const directory = dirname(imagePath);
  const prefix = `.mfsutil-edit-${digest(basename(imagePath).normalize('NFC').toLowerCase())}-`;
  const deadline = Date.now() + GIVE_UP_AFTER_MS;
  for (let round = 1; Date.now() < deadline; round++) {
    const name = `${prefix}${digest(os.hostname())}-${uniqueToken()}.tmp`;
    const ticket = { path: join(directory, name), fd: openSync(join(directory, name), 'wx', 0o600) };
    let isAlone = false;
    try {
      const others = readdirSync(directory).filter((other) => other.startsWith(prefix) && other !== name);
      const dead = others.filter((other) => !isLive(join(directory, other), other.slice(prefix.length)));
      for (const other of dead) removeQuietly(join(directory, other));
      isAlone = dead.length === others.length;
    } finally {
      if (!isAlone) {
        closeSync(ticket.fd);
        removeQuietly(ticket.path);
      }
    }
    if (isAlone) return ticket;
    yield Math.random() * Math.min(MAX_PAUSE_MS, 10 * round);
  }
  throw new MfsError('EBUSY', 'other commands keep changing this image, so this one did not', { hint: 'try again' });
}
