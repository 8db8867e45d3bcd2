// The choice of a format, the download, and what it left out.

import { counted } from '../../base/phrases.js';
import type { ImageFormat } from '../../disk/disk-format.js';
import type { Download, DownloadFormat, DownloadRequest } from '../protocol.js';
import { element, messageOf, paragraph } from './dom.js';
import { inPageWords } from './page-words.js';
import { whileBusy } from './status.js';
import type { WorkerClient } from './worker-client.js';

type Subject = Pick<DownloadRequest, 'area' | 'inode'>;

const FORMAT_LABELS: Record<DownloadFormat | ImageFormat, string> = {
  raw: 'Raw (.dsk): for any emulator',
  dc42: 'Disk Copy 4.2 (.dc42): keeps the sector tags',
  macbinary: 'MacBinary (.bin): both forks',
  appledouble: 'AppleDouble (._ sidecar): both forks',
  applesingle: 'AppleSingle (.as): both forks',
  binhex: 'BinHex (.hqx): both forks',
  data: 'Data fork only',
  converted: 'Converted to today’s formats',
  recovered: 'As recovered',
};
const MOST_LINES = 200;
/** A browser has begun to save a Blob long before this. */
const URL_MILLISECONDS = 60_000;

/** The first is the default: for one file a format that is one file, and for a zip what `extract` writes. */
function formatsFor({ area, inode }: Subject): DownloadFormat[] {
  if (area !== 'files')
    return inode === undefined ? ['recovered', 'macbinary', 'converted'] : ['recovered', 'macbinary'];
  const others: DownloadFormat[] = ['applesingle', 'binhex', 'data'];
  return inode === undefined
    ? ['appledouble', 'macbinary', ...others, 'converted']
    : ['macbinary', 'appledouble', ...others];
}

async function save({ name, blob }: NonNullable<Download['file']>): Promise<void> {
  // A Blob that the browser had no room for fails only when it is read.
  await blob
    .slice(-1)
    .arrayBuffer()
    .catch(() => {
      throw new Error(`${name}: too large for this browser to hold; download its files one at a time`);
    });
  const href = URL.createObjectURL(blob);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_MILLISECONDS);
}

function reportOf({ file, errors, warnings }: Download): HTMLElement[] {
  const lines = [...errors.map((text) => [text, 'problem']), ...warnings.map((text) => [text, ''])];
  const trouble = errors.length > 0 ? `, with ${counted(errors.length, 'error')}` : '';
  return [
    paragraph(file ? `Downloaded ${file.name}${trouble}` : 'Nothing was downloaded'),
    ...lines.slice(0, MOST_LINES).map(([text = '', className]) => paragraph(inPageWords(text), className)),
    ...(lines.length > MOST_LINES ? [paragraph(`and ${counted(lines.length - MOST_LINES, 'more line')}`)] : []),
  ];
}

export function downloadForm(worker: WorkerClient, subject: Subject): HTMLFormElement {
  return formFor(worker, formatsFor(subject), (choice) => worker.call('download', { ...subject, ...choice }));
}

export function diskForm(worker: WorkerClient): HTMLFormElement {
  return formFor(worker, ['raw', 'dc42'], (choice) => worker.call('downloadDisk', choice));
}

function formFor<Format extends keyof typeof FORMAT_LABELS>(
  worker: WorkerClient,
  formats: readonly Format[],
  pack: (choice: { format: Format; salvage: boolean }) => Promise<Download | undefined>,
): HTMLFormElement {
  const format = element('select', {}, ...formats.map((value) => element('option', { value }, FORMAT_LABELS[value])));
  const salvage = element('input', { type: 'checkbox' });
  const salvageField = element('label', { hidden: true }, salvage, ' Salvage, with zeros for what is unreadable');
  const output = element('output', {});
  let isWorking = false;
  const download = async (): Promise<void> => {
    output.replaceChildren('Packing…');
    worker.onProgress = ({ done, total }): void =>
      output.replaceChildren('Packing… ', element('progress', { value: done, max: total }));
    const result = await pack({ format: format.value as Format, salvage: salvage.checked });
    if (!result) return;
    if (result.file) await save(result.file);
    if (result.canSalvage) salvageField.hidden = false;
    output.replaceChildren(...reportOf(result));
  };
  const onsubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    // Disabling the button would take the focus from it.
    if (isWorking) return;
    isWorking = true;
    await whileBusy('Packing…', download).catch((error) =>
      output.replaceChildren(paragraph(messageOf(error), 'problem')),
    );
    isWorking = false;
  };
  const submit = element('button', { className: 'default' }, 'Download');
  return element(
    'form',
    { className: 'row', onsubmit },
    element('label', {}, 'Format ', format),
    salvageField,
    submit,
    output,
  );
}
