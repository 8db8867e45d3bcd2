// Every volume that was dropped, with its verdict, and a search through them all.

import { capitalised, counted, escapeControls, grouped } from '../../base/phrases.js';
import { describeLoss, describeVerdicts } from '../../base/verdict.js';
import { VERDICTS } from '../../export/page/index-model.js';
import type { ListedItem, Match, Survey } from '../protocol.js';
import type { Settings } from '../shelf.js';
import { button, byId, type Child, element, messageOf, nameText, paragraph, plainWindow } from './dom.js';
import { inPageWords } from './page-words.js';
import { whileBusy } from './status.js';
import type { WorkerClient } from './worker-client.js';

const MOST_MATCHES = 200;

interface Row {
  item: ListedItem;
  element: HTMLTableRowElement;
  survey?: Survey;
}

function tableWith(...headings: string[]): HTMLTableElement {
  return element('table', {}, element('tr', {}, ...headings.map((heading) => element('th', {}, heading))));
}

function cell(...content: Child[]): HTMLElement {
  return element('td', {}, ...content);
}

function verdictCell(survey?: Survey): HTMLElement {
  if (!survey) return cell('…');
  const { condition, refusal } = survey;
  if (!condition && refusal === undefined) return cell('Nothing to check');
  const { label, className } = condition ? VERDICTS[condition.verdict] : { label: 'Not read', className: 'error' };
  const detail = (condition && describeLoss(condition).join('; ')) || inPageWords(refusal ?? '');
  return cell(element('b', { className }, label), detail !== '' && paragraph(capitalised(detail), 'note'));
}

export class Overview {
  readonly #worker: WorkerClient;
  readonly #open: (id: number, inode?: number) => void;
  readonly #rows: Row[] = [];
  readonly #tally = element('p', { className: 'count' });
  readonly #table = tableWith('Volume', 'Where', 'Files', 'Verdict');
  readonly #window = plainWindow('overview', 'Volumes', this.#tally, this.#table);
  #settings: Settings = {};
  #surveying: Promise<void> | undefined;
  /** Resolves once no more items will be added. */
  listing: Promise<void> = Promise.resolve();

  constructor(worker: WorkerClient, open: (id: number, inode?: number) => void) {
    this.#worker = worker;
    this.#open = open;
  }

  /** One volume is shown at once, even if its archive's own files are a choice beside it. */
  get isWanted(): boolean {
    return this.#rows.length > 1;
  }

  add(items: readonly ListedItem[]): void {
    for (const item of items.filter(({ isAside }) => !isAside)) {
      const row = { item, element: element('tr', {}) };
      this.#rows.push(row);
      this.#table.append(row.element);
      this.#draw(row);
    }
    this.#count();
    if (this.#window.isConnected) void this.#survey();
  }

  /** Resolves once every volume listed so far has its verdict, or something else is shown. */
  show(settings: Settings): Promise<void> {
    // Names, and so the findings, depend on the encoding.
    if (settings.encoding !== this.#settings.encoding) for (const row of this.#rows) row.survey = undefined;
    this.#settings = { encoding: settings.encoding };
    byId('desk').replaceChildren(this.#window);
    document.title = 'mfsutil';
    return this.#survey();
  }

  /** Shows the matches as they come, until something else is shown. */
  find(query: string, { encoding }: Settings): Promise<void> {
    const [count, table] = [element('p', { className: 'count', role: 'status' }), tableWith('File', 'Volume', 'Text')];
    const results = plainWindow('found', `Found “${query}”`, count, table);
    byId('desk').replaceChildren(results);
    return whileBusy('Searching…', async () => {
      let [matches, unread, refused] = [0, 0, 0];
      await this.listing;
      for (const { item } of this.#rows) {
        const found = await this.#worker.findIn(item.id, { encoding }, query, () => results.isConnected);
        if (!found) return;
        const shown = found.matches.slice(0, Math.max(0, MOST_MATCHES - matches));
        table.append(...shown.map((match) => this.#matchRow(match, item, found.volume)));
        matches += found.matches.length;
        unread += found.unread;
        refused += Number(found.volume === undefined);
        count.textContent = [
          `${counted(matches, 'file')} found${matches > MOST_MATCHES ? `, the first ${MOST_MATCHES} shown` : ''}`,
          ...(unread > 0 ? [`the text of ${counted(unread, 'file')} could not be read`] : []),
          ...(refused > 0 ? [`${counted(refused, 'image')} could not be searched`] : []),
        ].join('; ');
      }
    });
  }

  #matchRow({ inode, name, path, excerpt }: Match, { id, place }: ListedItem, volume = ''): HTMLElement {
    const [before = '', word = '', after = ''] = (excerpt ?? []).map(escapeControls);
    const file = Object.assign(
      button(nameText(name), () => this.#open(id, inode), 'name'),
      { title: escapeControls(path) },
    );
    const text = cell(before, word !== '' && element('mark', {}, word), after);
    return element('tr', {}, cell(file), cell(nameText(volume), paragraph(place, 'note')), text);
  }

  #survey(): Promise<void> {
    const next = (): Row | undefined =>
      this.#window.isConnected ? this.#rows.find(({ survey }) => !survey) : undefined;
    this.#surveying ??= whileBusy('Checking…', async () => {
      for (let row = next(); row; row = next()) {
        const { encoding } = this.#settings;
        const survey = await this.#worker
          .call('survey', row.item.id, { encoding })
          .catch((error): Survey => ({ refusal: messageOf(error) }));
        if (encoding === this.#settings.encoding) row.survey = survey;
        this.#draw(row);
        this.#count();
      }
    }).finally(() => {
      this.#surveying = undefined;
    });
    return this.#surveying;
  }

  #draw({ item, element: row, survey }: Row): void {
    const name = nameText(survey?.name ?? item.name);
    // The button stays, since it may have the focus.
    const opener = row.querySelector('button') ?? button('', () => this.#open(item.id), 'name');
    opener.replaceChildren(name);
    if (!row.firstChild) row.append(cell(opener), cell(escapeControls(item.place)), cell(), cell());
    row.cells[2]?.replaceChildren(survey?.fileCount === undefined ? '' : grouped(survey.fileCount));
    row.cells[3]?.replaceWith(verdictCell(survey));
  }

  #count(): void {
    const surveys = this.#rows.flatMap(({ survey }) => survey ?? []);
    const verdicts = surveys.flatMap(({ condition }) => condition?.verdict ?? []);
    const unread = surveys.filter(({ condition, refusal }) => !condition && refusal !== undefined).length;
    const waiting = this.#rows.length - surveys.length;
    this.#tally.textContent = [
      `${counted(verdicts.length, 'volume')}: ${describeVerdicts(verdicts)}`,
      ...(unread > 0 ? [`${counted(unread, 'file')} not read`] : []),
      ...(waiting > 0 ? [`${grouped(waiting)} still to check`] : []),
    ].join('; ');
  }
}
