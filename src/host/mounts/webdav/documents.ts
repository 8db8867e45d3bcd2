// What the server says about files and folders: XML for WebDAV clients, and a plain page for a browser.

import { escapeMarkup } from '../../../base/phrases.js';
import type { ViewStat } from '../view.js';
import { DAV_NAMESPACE, type PropertyName, type PropertyRequest } from './propfind.js';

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

/** By name, as XML. All are in WebDAV's own namespace. */
function propertiesOf({ path, stat, space }: Resource): Map<string, string | number> {
  const isFile = stat.kind === 'file';
  const properties = {
    displayname: escapeMarkup(path.at(-1) ?? ''),
    resourcetype: isFile ? '' : element('collection'),
    getlastmodified: stat.modified.toUTCString(),
    ...(isFile && { getcontentlength: stat.size, getcontenttype: FILE_TYPE }),
    ...(space && { 'quota-used-bytes': space.used, 'quota-available-bytes': space.free }),
  };
  return new Map(Object.entries(properties));
}

function propstat(properties: readonly string[], status: string): string {
  return element('propstat', element('prop', properties.join('')) + element('status', `HTTP/1.1 ${status}`));
}

function emptyElement({ namespace, name }: PropertyName): string {
  return namespace === DAV_NAMESPACE ? element(name) : `<${name} xmlns="${escapeMarkup(namespace)}"/>`;
}

function responseFor(resource: Resource, { kind, names }: PropertyRequest): string {
  const properties = propertiesOf(resource);
  const has = ({ namespace, name }: PropertyName): boolean => namespace === DAV_NAMESPACE && properties.has(name);
  const wanted = kind === 'prop' ? names.filter(has).map(({ name }) => name) : [...properties.keys()];
  const found = wanted.map((name) => element(name, kind === 'propname' ? '' : properties.get(name)));
  const lacking = names.filter((name) => !has(name)).map(emptyElement);
  const parts = [
    element('href', hrefOf(resource)),
    found.length > 0 || lacking.length === 0 ? propstat(found, '200 OK') : '',
    lacking.length > 0 ? propstat(lacking, '404 Not Found') : '',
  ];
  return `${element('response', parts.join(''))}\n`;
}

export function multistatus(resources: readonly Resource[], request: PropertyRequest): string {
  const responses = resources.map((resource) => responseFor(resource, request)).join('');
  return `${XML_DECLARATION}<D:multistatus xmlns:D="DAV:">\n${responses}</D:multistatus>\n`;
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
