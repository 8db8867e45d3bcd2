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

/**
 * `measure` of two commands, from the round whose ratio is the median. A round runs one, the other twice, then the
 * first again, so that neither gains from its place in the order or from a drift in the machine's speed.
 */
function sideBySide(measure, [work, baseline], roundCount) {
  for (const warmUp of [work, baseline]) measure(warmUp);
  const rounds = Array.from({ length: roundCount }, () => {
    const [first, second, third, fourth] = [work, baseline, baseline, work].map(measure);
    return [(first + fourth) / 2, (second + third) / 2];
  });
  const ratio = ([ofWork, ofBaseline]) => ofWork / ofBaseline;
  return rounds.sort((one, other) => ratio(one) - ratio(other))[Math.floor(roundCount / 2)];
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
