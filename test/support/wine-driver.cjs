// Runs command lines on the Windows side of Wine, whose Node cannot use Unix pipes. Results go to a file.

const { spawnSync } = require('node:child_process');
const { readFileSync, writeFileSync } = require('node:fs');

const [bin, jobPath] = process.argv.slice(2);
const results = JSON.parse(readFileSync(jobPath, 'utf8')).map((args) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], { timeout: 60_000 });
  return { status, out: stdout.toString(), hex: stdout.toString('hex'), err: stderr.toString() };
});
writeFileSync(jobPath, JSON.stringify(results));
