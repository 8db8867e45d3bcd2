import type { CatalogFile } from '../../host/collections/catalog.js';
import type { CatalogFormat } from './format.js';

type Part = string | number | boolean;

const NEEDS_NO_ESCAPES = /^[ !#-[\]-~]*$/;

/** Without the quotes. */
function escaped(text: string): string {
  return NEEDS_NO_ESCAPES.test(text) ? text : JSON.stringify(text).slice(1, -1);
}

function addIfSet(parts: Part[], key: keyof CatalogFile, text: string | undefined): void {
  if (text !== undefined) parts.push(',"', key, '":"', escaped(text), '"');
}

/** The members as `JSON.stringify` gives them. That escapes each key and digit of every record, which is slow. */
function addMembers(parts: Part[], file: CatalogFile): void {
  parts.push(',"name":"', escaped(file.name), '","path":"', escaped(file.path), '","inode":', file.inode);
  parts.push(',"kind":"', file.kind, '","type":"', escaped(file.type), '","creator":"', escaped(file.creator));
  parts.push('","finderInfo":"', file.finderInfo, '","locked":', file.locked);
  parts.push(',"created":"', file.created, '","modified":"', file.modified);
  parts.push('","dataSize":', file.dataSize, ',"rsrcSize":', file.rsrcSize, ',"size":', file.size);
  parts.push(',"dataAllocated":', file.dataAllocated, ',"rsrcAllocated":', file.rsrcAllocated);
  parts.push(',"mode":', file.mode, ',"links":', file.links, ',"parentInode":', file.parentInode);
  addIfSet(parts, 'extendedFinderInfo', file.extendedFinderInfo);
  addIfSet(parts, 'comment', file.comment);
  addIfSet(parts, 'dataSha256', file.dataSha256);
  addIfSet(parts, 'rsrcSha256', file.rsrcSha256);
  addIfSet(parts, 'damage', file.damage);
}

export function jsonLines(): CatalogFormat {
  return {
    start: '',
    volume({ image, volume, volumeNumber, filesystem, files }): string {
      const opening = JSON.stringify({ image, volume, volumeNumber, filesystem }).slice(0, -1);
      const parts: Part[] = [];
      for (const file of files) {
        parts.push(opening);
        addMembers(parts, file);
        parts.push('}\n');
      }
      return parts.join('');
    },
    failure: (failure): string => `${JSON.stringify(failure)}\n`,
    end: '',
  };
}
