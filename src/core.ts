// The part of the library that needs no Node: it works on byte arrays, in a browser too.

export type { Converted, ConvertOptions } from './api/convert-image.js';
export { type Edit, type EditOptions, editImage } from './api/mfs/edit-image.js';
export { checkImage, convertImage, mapImage, recoverImage } from './api/mfs/whole-image.js';
export { type ImageInput, type OpenOptions, openImage } from './api/open.js';
export type { ForkHandle, MfsImage, Target } from './api/open-volume.js';
export type { FileStat, StatFs, VolumeInfo } from './api/volume-stat.js';
export { type ErrorCode, MfsError } from './base/errors.js';
export type { Finding, FindingCode, Severity } from './base/findings.js';
export type { ByteSource } from './base/source.js';
export { type Conversion, type ConversionOptions, type ConvertedOutput, convertFile } from './export/converters.js';
export type { BlockState } from './formats/mfs/block-states.js';
export type { CheckReport } from './formats/mfs/check/check.js';
export type { Extent, Hole, Salvaged } from './formats/mfs/fork.js';
export type { RecoveredFork } from './formats/mfs/recover/recover.js';
export { type BuildOptions, buildImage, type ImageFormat } from './formats/mfs/write/build-image.js';
export { type NewFile, newFile } from './formats/mfs/write/new-file.js';
export type { ForkName, MacFile } from './mac/mac-file.js';
export { buildResourceFork, parseResourceFork, type Resource, type ResourceFork } from './mac/resource-fork.js';
export { absoluteNameOfDirectory, getcwd, nameOfDirectory, parentOfDirectory } from './path/directory-names.js';
export type { DirEntry, FileSystem, FsNode, NodeAttributes } from './path/file-system.js';
export { type Mount, MountTable, type ProcessContext } from './path/mount-table.js';
export { lstat, readlink, realpath, resolve } from './path/resolve.js';
export type { VolumeNode } from './path/volume-tree.js';
