import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { makeCollections } from './data.js';
import { at, compareTimes, mfsutil, peakMemory, report, SLOW_ROUNDS } from './measure.js';

const SLOW_READER = '{ sleep 5; cat; }';

export function measureCollections(): void {
  makeCollections(at('2000'), at('20000'));
  const images = readdirSync(at('2000')).map((name) => join(at('2000'), name));
  const [small, large] = [mfsutil('catalog', at('2000')), mfsutil('catalog', at('20000'))];
  const headLoop = ['sh', '-c', 'for image; do head -c 8192 "$image"; done', 'sh', ...images];
  report('catalog of 2,000 / a loop of head -c 8192', compareTimes(small, headLoop, SLOW_ROUNDS), 0.2);
  report(
    'catalog --hash of 2,000 / sha256sum',
    compareTimes([...small, '--hash'], ['sha256sum', ...images], SLOW_ROUNDS),
    0.5,
  );
  report('catalog of 20,000 / catalog of 2,000', compareTimes(large, small, SLOW_ROUNDS), 11);
  report('catalog of 20,000 into a slow pipe / 200 MiB', [peakMemory(large, SLOW_READER), 200], 1, 'MiB');
}
