// Every finding about an archive, worded from its facts.

import type { MfsError } from '../../base/errors.js';
import { errorOf, type Finding, warningOf } from '../../base/findings.js';
import { MAX_FOLDER_DEPTH } from '../../base/limits.js';
import { abridged, counted, grouped } from '../../base/phrases.js';
import { FORK_LABELS, type ForkName } from '../../mac/mac-file.js';

export function cutShort(missing: number): Finding {
  const amount = missing > 0 ? ` by ${counted(missing, 'byte')}` : '';
  return errorOf('container-truncated', `The archive is cut short${amount}.`);
}

export function damagedHeader(offset: number, resumedAt: number | undefined): Finding {
  const rest = resumedAt === undefined ? 'no sound one follows' : `the next sound one is at byte ${grouped(resumedAt)}`;
  return errorOf('entry-malformed', `The header at byte ${grouped(offset)} is damaged; ${rest}.`);
}

export function doubtfulHeader(offset: number): Finding {
  const message = `The header at byte ${grouped(offset)} fails its CRC, so its file's type or resource fork may be wrong.`;
  return errorOf('entry-malformed', message);
}

export function encryptedHeader(offset: number, cipher: string): Finding {
  const message = `From byte ${grouped(offset)} a file or more is encrypted with ${cipher}, name and all; "unar -p PASSWORD" may unpack it.`;
  return errorOf('entry-malformed', message);
}

export function damagedInMail(number: number, count: number, { reason }: MfsError): Finding {
  return errorOf('container-member', `BinHex file ${number} of ${count} is damaged: ${reason}.`);
}

export function namesDiffer(name: string, localName: string): Finding {
  return errorOf('entry-malformed', `One member is "${name}" in the directory, and "${localName}" in its own header.`);
}

export function sidecarInDoubt(): Finding {
  return errorOf('entry-malformed', 'A member has two names, so this file may have been parted from its sidecar.');
}

export function detailsDiffer(name: string, isMended: boolean): Finding {
  const outcome = isMended ? 'It is read by its own header, which its data bears out' : 'Its data bears out neither';
  const message = `The directory and the header of "${name}" differ on its size, method or CRC. ${outcome}.`;
  return errorOf('entry-malformed', message);
}

export function headersDisagree(names: readonly string[]): Finding {
  const which = abridged(names.map((name) => `"${name}"`));
  return warningOf('entry-malformed', `The directory and the header of ${which} differ, but no data depends on it.`);
}

export function symbolicLink(): Finding {
  return warningOf('container-member', 'It is a symbolic link, given as a file of type "slnk" that holds its target.');
}

export function archiveHeaderFailsCrc(): Finding {
  return warningOf('container-checksum', "The archive's own header fails its CRC.");
}

export function directoryFailsCrc(): Finding {
  return errorOf('container-checksum', 'The directory fails its CRC, so a name, type or date may be wrong.');
}

export function tooDeep(): Finding {
  const message = `Folders nest ${MAX_FOLDER_DEPTH} deep. What lies deeper is shown at that depth.`;
  return warningOf('folder-depth', message);
}

export function damagedFork(file: string, fork: ForkName, fault: string): Finding {
  return errorOf('container-member', `The ${FORK_LABELS[fork]} is unreadable: ${fault}.`, file);
}

export function unverifiedFork(file: string, fork: ForkName, { message }: MfsError): Finding {
  return warningOf('container-member', `The ${FORK_LABELS[fork]} was not verified: ${message}.`, file);
}
