import { type PlainError, revivedError } from '../../base/errors.js';
import { compilePattern } from '../../base/pattern.js';
import { abridged, counted, grouped } from '../../base/phrases.js';
import type { Visit } from '../../host/collections/each-volume.js';
import type { Found, Searched, SearchOptions } from '../../host/collections/text-search.js';
import { describeVolumePath } from '../../host/collections/volume-path.js';
import { walkFiles } from '../../host/collections/walk.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, JOBS, NESTED, OPENING } from '../common-options.js';
import { harmless, painter } from '../display.js';
import { job } from '../jobs/grep-job.js';
import { type JobsOption, runJob } from '../jobs/job.js';
import { fail, inform, JsonArray, markFailed, outputIsTerminal, printLines, report, shown, warn } from '../output.js';
import { Progress } from '../progress.js';

interface Options extends SearchOptions, JobsOption {
  json?: boolean;
}

const MOST_UNREAD = 3;

class Results {
  readonly #options: Options;
  readonly #named: ReadonlySet<string>;
  readonly #everyMatch: RegExp;
  readonly #paint = painter();
  readonly #records: JsonArray | undefined;
  readonly #firstUnread: string[] = [];
  #unread = 0;
  #hasMatch = false;

  /** Throws EUSAGE for a bad pattern. */
  constructor(options: Options, paths: readonly string[]) {
    const pattern = compilePattern(options.pattern, options);
    this.#options = options;
    this.#named = new Set(paths);
    this.#everyMatch = new RegExp(pattern, `g${pattern.flags}`);
    this.#records = options.json ? new JsonArray() : undefined;
  }

  add(visit: Visit<Searched>): void {
    const { image } = visit;
    if ('passedOver' in visit) warn(`${image}: ${visit.passedOver}`);
    else if ('error' in visit) this.#addFailure(image, visit.error, visit.isNoImage);
    else {
      const { found, unread, warnings, errors } = visit.result;
      report({ warnings, errors: errors.map(revivedError) });
      for (const path of unread) this.#addUnread(path);
      this.#hasMatch ||= found.some(({ count }) => count > 0);
      if (this.#records) this.#records.add(found.flatMap((one) => this.#recordsOf(one, image, visit.volumeNumber)));
      else if (found.length > 0) printLines(found.flatMap((one) => this.#linesOf(one)));
    }
  }

  end(): void {
    this.#records?.end();
    if (!this.#hasMatch) markFailed('ENOENT');
    if (this.#unread === 0) return;
    const more = this.#unread > MOST_UNREAD ? ` and ${grouped(this.#unread - MOST_UNREAD)} more` : '';
    const hint = this.#options.nested ? '' : '; --nested enters any that are images or archives';
    const which = abridged(this.#firstUnread) + more;
    inform(`could not read ${counted(this.#unread, 'file')}, in formats that are not converted: ${which}${hint}`);
  }

  #addUnread(path: string): void {
    if (this.#unread++ < MOST_UNREAD) this.#firstUnread.push(path);
  }

  /** A folder may hold anything, so a disk of another kind in it is only worth a word. */
  #addFailure(image: string, error: PlainError, isNoImage?: boolean): void {
    if (isNoImage) this.#addUnread(image);
    else if (error.code === 'EFTYPE' && !this.#named.has(image)) warn(`${image}: not searched: ${error.message}`);
    else fail(revivedError(error).within(image));
  }

  #recordsOf({ path, volume, isDeleted, count, lines }: Found, image: string, number: number): object[] {
    const place = { image, volume, volumeNumber: volume === undefined ? undefined : number, path, deleted: isDeleted };
    if (this.#options.filesWithMatches) return [place];
    return this.#options.count ? [{ ...place, count }] : lines.map((line) => ({ ...place, ...line }));
  }

  #linesOf(found: Found): string[] {
    const label = this.#paint('blue', shown(describeVolumePath(found) + (found.isDeleted ? ' (deleted)' : '')));
    if (this.#options.filesWithMatches) return [label];
    if (this.#options.count) return [`${label}:${found.count}`];
    return found.lines.map(({ text }) => `${label}:${outputIsTerminal() ? this.#highlighted(text) : text}`);
  }

  #highlighted(text: string): string {
    let [line, end] = ['', 0];
    for (const { 0: match, index } of text.matchAll(this.#everyMatch)) {
      line += harmless(text.slice(end, index)) + this.#paint('red', harmless(match));
      end = index + match.length;
    }
    return line + harmless(text.slice(end));
  }
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Search the text of the documents on many images',
  details:
    'Searches what "mfsutil export" would write as text, and writes no file. Exits 0 for a match, 1 for none, and 4 if damage may have hidden text.',
  operands: [
    { syntax: '<pattern>', help: 'an extended regular expression, as for grep -E', completes: 'none' },
    { syntax: '<path...>', help: 'images, folders of them, paths inside them, or loose documents', completes: 'file' },
  ],
  options: [
    { flags: '-i, --ignore-case', help: 'take capitals and small letters alike' },
    { flags: '-F, --fixed-strings', help: 'the pattern is plain text' },
    { flags: '-E, --extended-regexp', help: 'a bar after a backslash is plain; by default it parts alternatives too' },
    { flags: '-l, --files-with-matches', help: 'print only the path of each document that matches' },
    { flags: '-c, --count', help: 'print how many lines of each document match' },
    { flags: '--deleted', help: 'also search what "mfsutil recover" finds' },
    NESTED,
    AS_JSON,
    JOBS,
    ...OPENING,
  ],
  examples: ['mfsutil grep -i "welcome|dear" captures/', 'mfsutil grep -l --deleted francs disk.dsk'],
  async run([pattern = '', ...paths], given): Promise<void> {
    const options = { ...given, pattern };
    const [results, progress] = [new Results(options, paths), new Progress()];
    let searched = 0;
    for await (const visits of runJob(job, options, walkFiles(paths))) {
      progress.clear();
      for (const visit of visits) results.add(visit);
      searched += visits.length;
      progress.update(() => `${grouped(searched)} searched`);
    }
    progress.clear();
    results.end();
  },
};
