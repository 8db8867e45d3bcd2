import { dirname, join } from 'node:path';
import type { OpenOptions } from '../../api/open.js';
import { openInBrowser } from '../../host/browser.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, IMAGE, LAYOUT, VOLUME } from '../common-options.js';
import { inform, outputIsTerminal, printLines, shown } from '../output.js';
import { openWhole } from '../targets.js';
import { copyViewerWith } from '../viewer-copy.js';

function pageFor(path: string | undefined, options: OpenOptions): string {
  // The build makes this a path in dist/.
  const viewer = join(dirname(import.meta.url), 'viewer.html');
  if (path === undefined) return viewer;
  return copyViewerWith(viewer, path, openWhole(path, options), options);
}

export const command: CommandSpec<OpenOptions> = {
  group: 'Everyday',
  summary: 'Look at disks in a web browser',
  details:
    'Opens a page that shows the windows, documents, pictures, damage and deleted files of any image dropped on it. ' +
    'The page is one file and uses no network. With IMAGE, a private copy of it in the temporary folder has that image ' +
    "loaded. Where there is no browser, or the output is no terminal, only the page's path is printed.",
  operands: [{ ...IMAGE, syntax: '[image]' }],
  options: [ENCODING, VOLUME, LAYOUT],
  examples: ['mfsutil view disk.dsk', 'cp "$(mfsutil view)" viewer.html'],
  async run([path], options): Promise<void> {
    const page = pageFor(path, options);
    printLines([shown(page)]);
    if (!outputIsTerminal()) return;
    if (!(await openInBrowser(page))) inform('no browser could be opened; open that file in one, or set BROWSER');
  },
};
