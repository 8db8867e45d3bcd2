// `extract` and `export`, into a folder of the host.

import { type ExportReport, type ExportSettings, exportTo } from '../../api/export.js';
import { type ExtractSettings, extractTo } from '../../api/extract.js';
import { PORTABLE_FORMATS, type PortableFormat } from '../../api/extract-formats.js';
import type { OpenVolume, Target } from '../../api/open-volume.js';
import { resolveTargets } from '../../api/select.js';
import { finished, type WriteReport } from '../../api/sink.js';
import { MfsError } from '../../base/errors.js';
import type { StreamedFile } from '../../mac/mac-file.js';
import { nativeFiles, writeNativeParts } from '../files/native.js';
import { OutputFolder, type OutputOptions } from './output-folder.js';

export type ExtractFormat = PortableFormat | 'native';
export const EXTRACT_FORMATS: readonly ExtractFormat[] = [...PORTABLE_FORMATS, 'native'];

export interface ExtractOptions extends OutputOptions, ExtractSettings {
  /** Files and folders to write. Default: the whole volume. */
  targets?: readonly Target[];
  format?: ExtractFormat;
}

export interface ExportOptions extends OutputOptions, ExportSettings {
  /** Files and folders to convert. Default: the whole volume. */
  targets?: readonly Target[];
}

function nativePartsWriter(): (temporary: string, file: StreamedFile) => void {
  const native = nativeFiles();
  if (native) return (temporary, file): void => writeNativeParts(native, temporary, file);
  const hint = 'leave it out, and each fork is kept in a sidecar';
  throw new MfsError('EUSAGE', 'only macOS has resource forks of its own', { subject: '--format native', hint });
}

/** Writes files to the host. One file's failure is reported in `errors` and does not stop the rest. */
export function extractFiles(image: OpenVolume, options: ExtractOptions = {}): WriteReport {
  const { format = 'appledouble' } = options;
  if (!EXTRACT_FORMATS.includes(format)) throw new MfsError('EUSAGE', 'unknown format', { subject: format });
  const storing = format === 'native' ? ({ format: 'data', addNativeParts: nativePartsWriter() } as const) : { format };
  const targets = resolveTargets(image, options.targets);
  return finished(
    extractTo(new OutputFolder(options, image.name, image.inputs), image, targets, { ...options, ...storing }),
  );
}

/** Writes documents, pictures and fonts in today's formats, with an index page. Damage is reported in `errors`. */
export function exportFiles(image: OpenVolume, options: ExportOptions = {}): ExportReport {
  const targets = resolveTargets(image, options.targets);
  return finished(exportTo(new OutputFolder(options, image.name, image.inputs), image, targets, options));
}
