// The whole library: the core, and what needs the host's files.

export * from './core.js';
export {
  type CatalogFailure,
  type CatalogFile,
  type CatalogOptions,
  type CatalogVolume,
  catalog,
} from './host/catalog.js';
export { editImageFile } from './host/edit-image-file.js';
export { type ExportOptions, type ExportReport, exportFiles } from './host/export.js';
export { type ExtractFormat, type ExtractOptions, extractFiles, type WriteReport } from './host/extract.js';
export { type LiveMount, liveMounts, unmountFuse } from './host/fuse/live-mounts.js';
export { type FuseMount, type FuseOptions, mountFuse } from './host/fuse/server.js';
export { type ImportOptions, importFiles } from './host/import-files.js';
export { Namespace, openImageFile } from './host/namespace.js';
