import { anyVolume } from '../../api/open.js';
import { errno, ifPossible } from '../../base/errors.js';
import { counted, grouped } from '../../base/phrases.js';
import { hostPathExists, walkFiles } from '../../host/collections/walk.js';
import { CATALOG_FORMATS } from '../catalog/formats.js';
import type { CommandSpec } from '../command.js';
import { codeOption, JOBS, NESTED, OPENING } from '../common-options.js';
import { type CatalogJobOptions, type CatalogPiece, job } from '../jobs/catalog-job.js';
import { runJob } from '../jobs/job.js';
import { errorsGoToTerminal, fail, outputIsTerminal, warn, write, writeError } from '../output.js';
import { Progress } from '../progress.js';
import { openWhole } from '../targets.js';

interface Options extends CatalogJobOptions {
  json?: boolean;
}

const FLUSH_SIZE = 64 * 1024;

class Tally {
  #volumes = 0;
  #files = 0;
  #damaged = 0;
  #failures = 0;
  #passedOver: { first: string; count: number } | undefined;

  add({ counts, passedOver }: CatalogPiece): void {
    if (passedOver) {
      this.#passedOver = { first: this.#passedOver?.first ?? passedOver, count: (this.#passedOver?.count ?? 0) + 1 };
      return;
    }
    this.#volumes += Number(counts !== undefined);
    this.#failures += Number(counts === undefined);
    this.#files += counts?.files ?? 0;
    this.#damaged += counts?.damaged ?? 0;
  }

  toString(): string {
    return `${counted(this.#files, 'file')} on ${counted(this.#volumes, 'volume')}`;
  }

  report(): void {
    if (errorsGoToTerminal()) writeError(`${this}\n`);
    const { first, count = 0 } = this.#passedOver ?? {};
    if (first) warn(count > 1 ? `${first} (and likewise in ${grouped(count - 1)} more)` : first);
    if (this.#failures > 0) warn(`${counted(this.#failures, 'image')} could not be read; see "error" in the records`);
    if (this.#damaged > 0)
      warn(`${counted(this.#damaged, 'file')} could not be read in full; see "damage" in the records`);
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
    JOBS,
    ...OPENING,
  ],
  examples: [
    'mfsutil catalog --hash captures/ > inventory.jsonl',
    'mfsutil catalog --format csv --type PNTG captures/',
  ],
  async run(paths, options): Promise<void> {
    const exists = (path: string): boolean =>
      hostPathExists(path) || ifPossible(() => openWhole(path, options)) !== undefined;
    for (const path of paths) if (!exists(path)) fail(errno('ENOENT', { subject: path }));
    const settings = { ...anyVolume(options), format: options.json ? 'jsonl' : options.format };
    const format = CATALOG_FORMATS[settings.format](options.hash ?? false);
    const [tally, progress] = [new Tally(), new Progress()];
    let pending = format.start;
    for await (const pieces of runJob(job, settings, walkFiles(paths))) {
      for (const piece of pieces) {
        tally.add(piece);
        pending += piece.text;
        if (pending.length < FLUSH_SIZE && !outputIsTerminal()) continue;
        write(pending);
        pending = '';
      }
      // Records that scroll by on the same terminal are progress enough.
      if (!outputIsTerminal()) progress.update(() => `${tally}`);
    }
    write(pending + format.end);
    progress.clear();
    tally.report();
  },
};
