import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { makeMoof } from './data.js';
import type { Command } from './measure.js';
import { at, compareTimes, IDLE_NODE, inCorpus, mfsutil, peakMemory, QUICK_ROUNDS, report } from './measure.js';

export function measureFlux(): void {
  writeFileSync(at('flux.scp'), gunzipSync(readFileSync(inCorpus('flux/gw-400k.scp.gz'))));
  makeMoof(at('flux.moof'));
  const convert = (name: string): Command => mfsutil('convert', at(name), at('flux.dc42'), '--force');
  report('convert of a 400K SCP capture / node -e 0', compareTimes(convert('flux.scp'), IDLE_NODE, QUICK_ROUNDS), 5);
  report('convert of a 400K SCP capture / 200 MiB', [peakMemory(convert('flux.scp')), 200], 1, 'MiB');
  report('convert of a 400K MOOF / node -e 0', compareTimes(convert('flux.moof'), IDLE_NODE, QUICK_ROUNDS), 2);
}
