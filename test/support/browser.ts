import { pathToFileURL } from 'node:url';

/** The page as headless Chromium has it after loading, scripts and all. */
export function renderedDom(space, page) {
  const flags = [
    '--headless',
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  // Chromium will not start as root with its sandbox.
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  return space.exec('chromium', [
    ...flags,
    `--user-data-dir=${space.home}/chromium`,
    '--dump-dom',
    pathToFileURL(space.path(page)).href,
  ]).out;
}
