import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

// That variable alone can triple Node's start-up, which would flatter every ratio against `node -e 0`.
const { NODE_EXTRA_CA_CERTS: _unset, ...ENVIRONMENT } = process.env;

function run([command, ...args]) {
  const start = performance.now();
  const { status, error, stderr } = spawnSync(command, args, { env: ENVIRONMENT, stdio: ['ignore', 'ignore', 'pipe'] });
  if (error || status !== 0) throw new Error(`${command} ${args.slice(0, 4).join(' ')} failed: ${error ?? stderr}`);
  return performance.now() - start;
}

function median(values) {
  return values.toSorted((one, other) => one - other)[Math.floor(values.length / 2)];
}

/** Medians of `measure` for two commands. They take turns, so that drift in the machine's speed reaches both. */
function sideBySide(measure, commands, rounds) {
  for (const command of commands) measure(command);
  const samples = Array.from({ length: rounds }, () => commands.map(measure));
  return commands.map((_, index) => median(samples.map((round) => round[index])));
}

/** In milliseconds. */
export function compareTimes(work, baseline, rounds) {
  return sideBySide(run, [work, baseline], rounds);
}

/** In MiB, by GNU time. `reader` is a shell command that takes the output. */
export function peakMemory(command, reportPath, reader = 'cat') {
  run(['bash', '-c', `set -o pipefail; command time -f %M -o "$0" "$@" | ${reader}`, reportPath, ...command]);
  return Number(readFileSync(reportPath, 'utf8')) / 1024;
}

export function compareMemory(work, baseline, rounds, reportPath) {
  return sideBySide((command) => peakMemory(command, reportPath), [work, baseline], rounds);
}
