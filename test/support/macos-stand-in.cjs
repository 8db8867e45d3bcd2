// Stands in for macOS. Preloaded, it makes Node say that it is on a Mac. Run, it is one of the system's programs, with
// a mount table in a file. Nothing is really mounted.

const { appendFileSync, existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const stateFile = (name) => join(process.env.STAND_IN_HOME, name);
const table = () => readFileSync(stateFile('table'), 'utf8');

function refuse(reason) {
  console.error(reason);
  process.exit(1);
}

const PROGRAMS = {
  mount: () => process.stdout.write(table()),
  async mount_webdav(args) {
    const [url, directory] = args.slice(-2);
    if (existsSync(stateFile('broken'))) refuse('mount_webdav: Operation not permitted');
    // Like the real one, it talks to the server before it returns.
    if ((await fetch(url, { method: 'OPTIONS' })).headers.get('DAV') !== '1') refuse('not WebDAV');
    appendFileSync(stateFile('table'), `${url} on ${directory} (webdav, nodev, noexec, read-only, mounted by me)\n`);
  },
  umount(args) {
    const directory = args.at(-1);
    if (existsSync(stateFile('busy')) && args[0] !== '-f') refuse(`umount(${directory}): Resource busy`);
    const kept = table()
      .split('\n')
      .filter((line) => !line.includes(` on ${directory} (`));
    writeFileSync(stateFile('table'), kept.join('\n'));
  },
  logger: () => {},
};

if (require.main === module) {
  const [program, ...args] = process.argv.slice(2);
  appendFileSync(stateFile('calls'), `${[program, ...args].join(' ')}\n`);
  PROGRAMS[program](args);
} else {
  Object.defineProperty(process, 'platform', { value: 'darwin' });
}
