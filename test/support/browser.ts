import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';

const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** The page as headless Chromium has it after loading, scripts and all. */
export function renderedDom(space, page) {
  // Chromium will not start as root with its sandbox.
  const flags = ['--headless', ...QUIET_FLAGS, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
  return space.exec('chromium', [
    ...flags,
    `--user-data-dir=${space.home}/chromium`,
    '--dump-dom',
    pathToFileURL(space.path(page)).href,
  ]).out;
}

/** Gives `work` a Playwright page in the system's Chromium. */
export async function withPage(work) {
  const { chromium } = await import('playwright-core');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });
  try {
    await work(await browser.newPage());
  } finally {
    await browser.close();
  }
}
