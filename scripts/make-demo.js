import { writeFileSync } from 'node:fs';
import * as library from '../dist/lib/core.js';
import { demoDisk } from './demo/disk.js';

writeFileSync(new URL('../fixtures/demo.dsk', import.meta.url), demoDisk(library));
