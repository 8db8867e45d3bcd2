// What the server says about files and folders: XML for WebDAV clients, and a plain page for a browser.

import { escapeMarkup } from '../../../base/phrases.js';
import type { ViewStat } from '../view.js';

export interface Resource {
  /** Listed names, from the server's top down. */
  path: readonly string[];
  stat: Pick<ViewStat, 'kind' | 'size' | 'modified'>;
  /** Set for the volume's root, in bytes. */
  space?: { used: number; free: number };
}

export const FILE_TYPE = 'application/octet-stream';

const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';

function hrefOf({ path, stat }: Resource): string {
  const href = path.map((name) => `/${encodeURIComponent(name)}`).join('');
  return stat.kind === 'directory' ? `${href}/` : href;
}

function element(name: string, content: string | number = ''): string {
  return content === '' ? `<D:${name}/>` : `<D:${name}>${content}</D:${name}>`;
}

function responseFor(resource: Resource): string {
  const { path, stat, space } = resource;
  const isFile = stat.kind === 'file';
  const properties = [
    element('displayname', escapeMarkup(path.at(-1) ?? '')),
    element('resourcetype', isFile ? '' : element('collection')),
    element('getlastmodified', stat.modified.toUTCString()),
    ...(isFile ? [element('getcontentlength', stat.size), element('getcontenttype', FILE_TYPE)] : []),
    ...(space ? [element('quota-used-bytes', space.used), element('quota-available-bytes', space.free)] : []),
  ];
  const found = element('prop', properties.join('')) + element('status', 'HTTP/1.1 200 OK');
  return `${element('response', element('href', hrefOf(resource)) + element('propstat', found))}\n`;
}

/** Every property there is, whichever were asked for. */
export function multistatus(resources: readonly Resource[]): string {
  return `${XML_DECLARATION}<D:multistatus xmlns:D="DAV:">\n${resources.map(responseFor).join('')}</D:multistatus>\n`;
}

export const FINITE_DEPTH_ERROR = `${XML_DECLARATION}<D:error xmlns:D="DAV:"><D:propfind-finite-depth/></D:error>\n`;

export function folderPage(title: string, entries: readonly Resource[]): string {
  const item = (entry: Resource): string => {
    const label = escapeMarkup(entry.path.at(-1) ?? '') + (entry.stat.kind === 'directory' ? '/' : '');
    return `<li><a href="${hrefOf(entry)}">${label}</a></li>\n`;
  };
  const heading = escapeMarkup(title);
  return `<!doctype html>\n<title>${heading}</title>\n<h1>${heading}</h1>\n<ul>\n${entries.map(item).join('')}</ul>\n`;
}
