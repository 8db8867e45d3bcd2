// The part of the library that needs no Node: it works on byte arrays, in a browser too.

export { type ErrorCode, MfsError } from './base/errors.js';
export type { Finding, FindingCode, Severity } from './base/findings.js';
export type { ByteSource } from './base/source.js';
export { type Conversion, type ConversionOptions, type ConvertedOutput, convertFile } from './export/converters.js';
export type { ForkName, MacFile } from './mac/mac-file.js';
export { buildResourceFork, parseResourceFork, type Resource, type ResourceFork } from './mac/resource-fork.js';
export type { BlockState } from './mfs/block-states.js';
export type { CheckReport } from './mfs/check/check.js';
export type { Converted, ConvertOptions } from './mfs/convert.js';
export type { Extent, Hole, Salvaged } from './mfs/fork.js';
export type { RecoveredFork } from './mfs/recover/recover.js';
export { type BuildOptions, buildImage, type ImageFormat } from './mfs/write/build-image.js';
export { type NewFile, newFile } from './mfs/write/new-file.js';
export { absoluteNameOfDirectory, getcwd, nameOfDirectory, parentOfDirectory } from './vfs/directory-names.js';
export { type Edit, type EditOptions, editImage } from './vfs/edit-image.js';
export type { DirEntry, FileSystem, FsNode, NodeAttributes } from './vfs/file-system.js';
export type { ForkHandle, MfsImage, Target } from './vfs/mfs-image.js';
export { type Mount, MountTable, type ProcessContext } from './vfs/mount-table.js';
export { type ImageInput, type OpenOptions, openImage } from './vfs/open-image.js';
export { lstat, readlink, realpath, resolve } from './vfs/resolve.js';
export type { FileStat, StatFs, VolumeInfo } from './vfs/volume-stat.js';
export type { VolumeNode } from './vfs/volume-tree.js';
export { checkImage, convertImage, mapImage, recoverImage } from './vfs/whole-image.js';
