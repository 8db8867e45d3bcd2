// The whole library: the core, and what needs the host's files.

export type { ExportReport } from './api/export.js';
export type { WriteReport } from './api/sink.js';
export * from './core.js';
export {
  type CatalogFailure,
  type CatalogFile,
  type CatalogOptions,
  type CatalogVolume,
  catalog,
} from './host/collections/catalog.js';
export { editImageFile } from './host/edit/edit-image-file.js';
export { type LiveMount, liveMounts, unmountFuse } from './host/mounts/fuse/live-mounts.js';
export { type FuseMount, type FuseOptions, mountFuse } from './host/mounts/fuse/server.js';
export { serveWebDav, type WebDavOptions, type WebDavServer } from './host/mounts/webdav/server.js';
export { Namespace } from './host/namespace/namespace.js';
export { openImageFile, openVolumeFile } from './host/namespace/open-file.js';
export {
  type ImportedFolder,
  type ImportedTree,
  type ImportOptions,
  importFiles,
  importTree,
} from './host/transfer/import-files.js';
export {
  type ExportOptions,
  type ExtractFormat,
  type ExtractOptions,
  exportFiles,
  extractFiles,
} from './host/transfer/write-files.js';
