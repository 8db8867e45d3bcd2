import { errno, ifPossible } from '../../base/errors.js';
import { counted, grouped } from '../../base/phrases.js';
import { type CatalogOptions, catalog } from '../../host/collections/catalog.js';
import { hostPathExists } from '../../host/collections/walk.js';
import { CATALOG_FORMATS, type CatalogFormatName } from '../catalog/formats.js';
import type { CommandSpec } from '../command.js';
import { codeOption, NESTED, OPENING } from '../common-options.js';
import { errorsGoToTerminal, fail, outputIsTerminal, warn, write, writeError } from '../output.js';
import { anyVolume, namespaceFor } from '../targets.js';

interface Options extends CatalogOptions {
  format: CatalogFormatName;
  json?: boolean;
}

const FLUSH_SIZE = 64 * 1024;
const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

class Progress {
  volumes = 0;
  files = 0;
  failures = 0;
  damaged = 0;
  #nextUpdate = 0;

  /** Records that scroll by on the same terminal are progress enough. */
  update(): void {
    if (!errorsGoToTerminal() || outputIsTerminal() || Date.now() < this.#nextUpdate) return;
    this.#nextUpdate = Date.now() + PROGRESS_INTERVAL_MS;
    writeError(`${CLEAR_LINE}${this.#tally()}…`);
  }

  finish(): void {
    if (errorsGoToTerminal()) writeError(`${CLEAR_LINE}${this.#tally()}\n`);
    if (this.damaged > 0)
      warn(`${counted(this.damaged, 'file')} could not be read in full; see "damage" in the records`);
  }

  #tally(): string {
    return `${counted(this.files, 'file')} on ${counted(this.volumes, 'volume')}; ${grouped(this.failures)} not readable`;
  }
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Make one inventory of many images',
  details:
    'Walks files and folders, and prints a record for each file on each volume. An image that cannot be read gets a record with the reason, and does not change the exit code.',
  operands: [{ syntax: '<path...>', help: 'disk images, or folders of them', completes: 'file' }],
  options: [
    { flags: '--format <format>', help: 'the kind of record', choices: Object.keys(CATALOG_FORMATS), default: 'jsonl' },
    { flags: '--hash', help: 'add the SHA-256 of each fork' },
    { flags: '--name <glob>', help: 'only files whose name matches' },
    codeOption('type', 'only files of this type'),
    codeOption('creator', 'only files with this creator'),
    { flags: '--json', help: 'the same as --format jsonl' },
    NESTED,
    ...OPENING,
  ],
  examples: [
    'mfsutil catalog --hash captures/ > inventory.jsonl',
    'mfsutil catalog --format csv --type PNTG captures/',
  ],
  async run(paths, options): Promise<void> {
    for (const path of paths.filter(
      (named) => !hostPathExists(named) && !ifPossible(() => namespaceFor(options).openFile(named)),
    ))
      fail(errno('ENOENT', { subject: path }));
    const format = await CATALOG_FORMATS[options.json ? 'jsonl' : options.format](options.hash ?? false);
    const progress = new Progress();
    let pending = format.start;
    for (const item of catalog(paths, anyVolume(options))) {
      if ('error' in item) {
        progress.failures++;
        pending += format.failure(item);
      } else {
        progress.volumes++;
        progress.files += item.files.length;
        progress.damaged += item.files.filter(({ damage }) => damage).length;
        pending += format.volume(item);
      }
      progress.update();
      if (pending.length < FLUSH_SIZE && !outputIsTerminal()) continue;
      write(pending);
      pending = '';
    }
    write(pending + format.end);
    progress.finish();
  },
};
