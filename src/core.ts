// The part of the library that needs no Node: it works on byte arrays, in a browser too.

export { type CheckReport, checkVolume } from './api/check.js';
export { type Converted, type ConvertOptions, convertImage } from './api/convert-image.js';
export {
  type Merge,
  type MergedFork,
  type MergedSector,
  type MergeInput,
  type MergeOptions,
  mergeImages,
} from './api/merge-images.js';
export { type Edit, type EditOptions, editImage } from './api/mfs/edit-image.js';
export {
  type BuildOptions,
  buildImage,
  type FileTree,
  type NewFile,
  newFile,
} from './api/mfs/making.js';
export type { MfsImage } from './api/mfs/mfs-image.js';
export { type RepairOptions, type RepairReport, repairImage } from './api/mfs/repair-image.js';
export { checkImage, mapImage } from './api/mfs/whole-image.js';
export { type ImageInput, type OpenOptions, openImage, openVolume, type VolumeOptions } from './api/open.js';
export type { ForkHandle, OpenVolume, Target } from './api/open-volume.js';
export { type RecoveredFork, recoverImage } from './api/recover/recover.js';
export type { FileStat, StatFs, VolumeInfo } from './api/volume-stat.js';
export { type ErrorCode, MfsError } from './base/errors.js';
export type { Finding, FindingCode, Severity } from './base/findings.js';
export type { ByteSource } from './base/source.js';
export type { ImageFormat } from './disk/disk-format.js';
export type { TrackLayout } from './disk/images/track-layouts.js';
export { type Conversion, type ConversionOptions, type ConvertedOutput, convertFile } from './export/converters.js';
export type { ForkName, MacFile } from './mac/mac-file.js';
export { buildResourceFork, parseResourceFork, type Resource, type ResourceFork } from './mac/resource-fork.js';
export type { FilesystemChoice } from './open/contents.js';
export { absoluteNameOfDirectory, getcwd, nameOfDirectory, parentOfDirectory } from './path/directory-names.js';
export type { DirEntry, FileSystem, FsNode, NodeAttributes, PathSyntax } from './path/file-system.js';
export { type Mount, MountTable, type ProcessContext } from './path/mount-table.js';
export { lstat, readlink, realpath, resolve } from './path/resolve.js';
export type { VolumeNode } from './path/volume-tree.js';
export type { Extent } from './volume/extent-fork.js';
export type { Hole, Salvaged } from './volume/fork.js';
export type { BlockState } from './volume/volume.js';
