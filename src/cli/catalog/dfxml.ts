// Digital Forensics XML. Its schema fixes the order of elements, and allows other namespaces only after its own.

import { escapeMarkup } from '../../base/phrases.js';
import { VERSION } from '../../base/version.js';
import type { CatalogFile } from '../../host/collections/catalog.js';
import type { CatalogFormat } from './format.js';

const DFXML_NAMESPACE = 'http://www.forensicswiki.org/wiki/Category:Digital_Forensics_XML';
const SCHEMA_VERSION = '2.0.0-beta.0';
const MAC_NAMESPACE = 'urn:mfsutil:dfxml:mac:1';

type Element = readonly [tag: string, value: string | number | undefined, attributes?: string];

function elements(indent: string, list: readonly Element[]): string {
  return list
    .filter(([, value]) => value !== undefined)
    .map(([tag, value, attributes = '']) => `${indent}<${tag}${attributes}>${escapeMarkup(String(value))}</${tag}>\n`)
    .join('');
}

function fileObject(file: CatalogFile): string {
  const content = elements('      ', [
    [
      'filename',
      file.path.startsWith('/.vol/') ? file.name : file.path.slice(1, file.path.lastIndexOf('/') + 1) + file.name,
    ],
    ['error', file.damage],
    ['name_type', 'r'],
    ['filesize', file.dataSize],
    ['alloc', 1],
    ['inode', file.inode],
    ['mtime', file.modified],
    ['crtime', file.created],
    ['hashdigest', file.dataSha256, ' type="sha256"'],
    ['mac:path', file.path],
    ['mac:type', file.type],
    ['mac:creator', file.creator],
    ['mac:finder_info', file.finderInfo],
    ['mac:extended_finder_info', file.extendedFinderInfo],
    ['mac:comment', file.comment],
    ['mac:locked', Number(file.locked)],
    ['mac:rsrc_size', file.rsrcSize],
    ['mac:rsrc_sha256', file.rsrcSha256],
  ]);
  return `    <fileobject>\n${content}    </fileobject>\n`;
}

export function dfxml(): CatalogFormat {
  const volumeElement = (content: string): string => `  <volume>\n${content}  </volume>\n`;
  return {
    start: `<?xml version="1.0" encoding="UTF-8"?>
<dfxml xmlns="${DFXML_NAMESPACE}" xmlns:mac="${MAC_NAMESPACE}" version="${SCHEMA_VERSION}">
  <metadata/>
  <creator>
    <program>mfsutil</program>
    <version>${VERSION}</version>
  </creator>
`,
    volume: ({ image, volume, volumeNumber, filesystem, blockSize, blocks, files }): string =>
      volumeElement(
        elements('    ', [
          ['block_size', blockSize || undefined],
          ['ftype_str', filesystem],
          ['block_count', blocks],
        ]) +
          files.map(fileObject).join('') +
          elements('    ', [
            ['mac:image', image],
            ['mac:volume_name', volume],
            ['mac:volume_number', volumeNumber],
          ]),
      ),
    failure: ({ image, error }): string =>
      volumeElement(
        elements('    ', [
          ['error', error],
          ['mac:image', image],
        ]),
      ),
    end: '</dfxml>\n',
  };
}
