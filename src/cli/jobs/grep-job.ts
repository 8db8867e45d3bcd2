import type { Visit } from '../../host/collections/each-volume.js';
import { type Searched, type SearchOptions, TextSearcher } from '../../host/collections/text-search.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import type { Job, JobsOption } from './job.js';

export const job: Job<SearchOptions & JobsOption, Visit<Searched>> = {
  name: 'grep',
  prepare(options): (file: WalkedFile) => Iterable<Visit<Searched>> {
    const searcher = new TextSearcher(options);
    return (file) => searcher.visitsOf(file);
  },
};
