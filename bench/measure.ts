import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const [QUICK_ROUNDS, SLOW_ROUNDS] = [31, 7];
export const SCRATCH: string = realpathSync(mkdtempSync(join(tmpdir(), 'mfsutil-bench-')));
export const IDLE_NODE: Command = [process.execPath, '-e', '0'];

// That variable alone can triple Node's start-up, which would flatter every ratio against `node -e 0`.
const { NODE_EXTRA_CA_CERTS: _unset, ...ENVIRONMENT } = process.env;

export type Command = readonly string[];
/** Of the work, and of its baseline. */
export type Figures = readonly [number, number];

function run([command = '', ...args]: Command): number {
  const start = performance.now();
  const { status, error, stderr } = spawnSync(command, args, { env: ENVIRONMENT, stdio: ['ignore', 'ignore', 'pipe'] });
  if (error || status !== 0) throw new Error(`${command} ${args.slice(0, 4).join(' ')} failed: ${error ?? stderr}`);
  return performance.now() - start;
}

/**
 * `measure` of two commands, from the round whose ratio is the median. A round runs one, the other twice, then the
 * first again, so that neither gains from its place in the order or from a drift in the machine's speed.
 */
function sideBySide(
  measure: (command: Command) => number,
  work: Command,
  baseline: Command,
  roundCount: number,
): Figures {
  for (const warmUp of [work, baseline]) measure(warmUp);
  const rounds = Array.from({ length: roundCount }, (): Figures => {
    const [first = 0, second = 0, third = 0, fourth = 0] = [work, baseline, baseline, work].map(measure);
    return [(first + fourth) / 2, (second + third) / 2];
  });
  const ratio = ([ofWork, ofBaseline]: Figures): number => ofWork / ofBaseline;
  return rounds.sort((one, other) => ratio(one) - ratio(other))[Math.floor(roundCount / 2)] as Figures;
}

function after(reset: (() => void) | undefined, measure: (command: Command) => number): (command: Command) => number {
  return (command) => {
    reset?.();
    return measure(command);
  };
}

/** In milliseconds. `reset` runs before each command, and is not timed. */
export function compareTimes(work: Command, baseline: Command, rounds: number, reset?: () => void): Figures {
  return sideBySide(after(reset, run), work, baseline, rounds);
}

/** In MiB, by GNU time. `reader` is a shell command that takes the output. */
export function peakMemory(command: Command, reader = 'cat'): number {
  const reportPath = at('time');
  run(['bash', '-c', `set -o pipefail; command time -f %M -o "$0" "$@" | ${reader}`, reportPath, ...command]);
  return Number(readFileSync(reportPath, 'utf8')) / 1024;
}

export function compareMemory(work: Command, baseline: Command, rounds: number, reset?: () => void): Figures {
  return sideBySide(after(reset, peakMemory), work, baseline, rounds);
}

/** A path in the folder that the run removes at its end. */
export function at(name: string): string {
  return join(SCRATCH, name);
}

/** Makes an HFS volume with hfsutils, and runs more of its commands on it. They keep their state in the home folder. */
export function formatHfs(path: string, size: number, ...commands: Command[]): void {
  writeFileSync(path, '');
  truncateSync(path, size);
  for (const [command = '', ...args] of [['hformat', path], ...commands])
    execFileSync(command, args, { env: { ...ENVIRONMENT, HOME: SCRATCH } });
}

export function inCorpus(name: string): string {
  return resolve(process.env.MFSUTIL_CORPUS ?? '../shared/corpus', name);
}

export function mfsutil(...args: string[]): Command {
  return [process.execPath, resolve('bin/mfsutil.js'), ...args];
}

export function report(label: string, [work, baseline]: Figures, target: number, unit = 'ms'): void {
  const ratio = work / baseline;
  const figures = `${work.toFixed(0)} / ${baseline.toFixed(0)} ${unit}`;
  const verdict = ratio > target ? '  MISSED' : '';
  console.log(
    `${label.padEnd(60)}${ratio.toFixed(ratio < 0.1 ? 3 : 2).padStart(6)}×  at most ${`${target}×`.padEnd(6)}${figures.padStart(20)}${verdict}`,
  );
  if (ratio > target) process.exitCode = 1;
}
