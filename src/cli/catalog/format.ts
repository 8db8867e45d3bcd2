import type { CatalogFailure, CatalogVolume } from '../../host/collections/catalog.js';

/** Turns a catalogue into text a volume at a time, so that it can be streamed. */
export interface CatalogFormat {
  start: string;
  volume(volume: CatalogVolume): string;
  failure(failure: CatalogFailure): string;
  end: string;
}
