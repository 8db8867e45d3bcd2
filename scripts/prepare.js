// Makes a global install from source work. npm links such a folder without installing its tools or building it.

import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env, platform, execPath } = process;

/**
 * For a git URL, npm prepares a temporary clone with an inner install. That inherits `--global`, and so links the clone
 * where the package is about to be unpacked (npm/cli#9406).
 */
function replaceLinkToClone() {
  const place = join(env.npm_config_global_prefix ?? '', platform === 'win32' ? '' : 'lib', 'node_modules/mfsutil');
  if (!existsSync(place) || !lstatSync(place).isSymbolicLink() || realpathSync(place) !== realpathSync('.')) return;
  unlinkSync(place);
  mkdirSync(place);
}

/** This builds too, as any install in a checkout does. */
function installHere() {
  const args = ['install', '--global=false', '--location=project', '--include=dev', '--no-save', '--no-audit'];
  execFileSync(execPath, [env.npm_execpath ?? '', ...args], { stdio: 'inherit' });
}

if (env.npm_config_global === 'true' || env.npm_config_location === 'global') {
  if (env._PACOTE_NO_PREPARE_) replaceLinkToClone();
  if (!existsSync('dist')) installHere();
}
