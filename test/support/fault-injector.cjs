// Preloaded into the command. Makes its Nth call that changes the host kill or interrupt the process, or
// fail as a full disk does. The mode `fat` refuses every change of mode or owner instead.

const fs = require('node:fs');

const [mode, step] = process.env.MFSUTIL_FAULT.split(':');
const CHANGES = [
  'openSync',
  'writeSync',
  'fchownSync',
  'fchmodSync',
  'futimesSync',
  'fsyncSync',
  'linkSync',
  'renameSync',
  'unlinkSync',
];
const report = fs.writeSync;
let count = 0;

for (const name of CHANGES) {
  const original = fs[name];
  fs[name] = (...args) => {
    const isChange = name === 'openSync' ? args[1] === 'wx' : !(name === 'writeSync' && args[0] <= 2);
    if (mode === 'fat' && name.startsWith('fch')) throw Object.assign(new Error('EPERM: refused'), { code: 'EPERM' });
    if (!isChange || ++count !== Number(step)) return original(...args);
    if (mode === 'interrupt') {
      report(2, `fault in ${name}\n`);
      process.kill(process.pid, 'SIGINT');
      return original(...args);
    }
    if (name === 'writeSync') original(args[0], args[1], 0, args[1].length >> 1);
    report(2, `fault in ${name}\n`);
    if (mode === 'kill') process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error(`ENOSPC: no space left on device, ${name}`), { code: 'ENOSPC' });
  };
}
