// What `check` found.

import { escapeControls } from '../../base/phrases.js';
import { type Damage, describeDamage } from '../../export/page/index-model.js';
import { button, element, nameText, plainWindow } from './dom.js';

const ROWS_AT_A_TIME = 200;

export function damageWindow(damage: Damage, showFile: (inode: number) => void): HTMLElement {
  const rowOf = ({ severity, code, message, file = '', inode }: Damage['findings'][number]): HTMLElement =>
    element(
      'tr',
      {},
      element('td', { className: severity }, severity),
      element('td', {}, inode === undefined ? nameText(file) : button(nameText(file), () => showFile(inode), 'name')),
      element('td', {}, `${escapeControls(message)} `, element('code', {}, `[${code}]`)),
    );
  const headings = ['Kind', 'File', 'Finding'].map((heading) => element('th', {}, heading));
  const table = element('table', {}, element('tr', {}, ...headings));
  const addRows = (): void => {
    const shown = table.rows.length - 1;
    table.append(...damage.findings.slice(shown, shown + ROWS_AT_A_TIME).map(rowOf));
    more.hidden = table.rows.length > damage.findings.length;
  };
  const more = button('Show more', addRows, 'more');
  addRows();
  const verdict = element('p', { className: 'count' }, describeDamage(damage));
  return plainWindow('findings', damage.ok ? 'Findings' : 'Damage', verdict, table, more);
}
