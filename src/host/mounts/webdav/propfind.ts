// What a PROPFIND asks for. Only the names of its elements matter, so this reads no more of XML than tags and namespaces.

import { hasSignature } from '../../../base/bytes.js';
import { decodeStrictly } from '../../../mac/text.js';

export const DAV_NAMESPACE = 'DAV:';

export interface PropertyName {
  namespace: string;
  name: string;
}

export interface PropertyRequest {
  kind: 'prop' | 'allprop' | 'propname';
  /** Those that it names. With `allprop`, they are wanted as well as the usual ones. */
  names: PropertyName[];
}

interface XmlElement extends PropertyName {
  children: XmlElement[];
}

interface OpenElement {
  tag: string;
  element: XmlElement;
  /** The prefixes that it declares. The default namespace has an empty one. */
  prefixes: Map<string, string>;
}

const KINDS = ['prop', 'allprop', 'propname'] as const;
const MAX_DEPTH = 32;
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.-]*`;
const ATTRIBUTE = String.raw`\s+(${NAME}(?::${NAME})?)\s*=\s*("[^<"]*"|'[^<']*')`;
/** A document type is none of these, so no entity is ever defined. */
const IGNORED = String.raw`[^<]+|<\?.*?\?>|<!--.*?-->|<!\[CDATA\[.*?\]\]>`;
const START_TAG = String.raw`<(?<tag>(?:(?<prefix>${NAME}):)?(?<name>${NAME}))(?<attributes>(?:${ATTRIBUTE})*)\s*(?<isEmpty>/)?>`;
const TOKEN = String.raw`${IGNORED}|</(?<endTag>[^\s<>]+)\s*>|${START_TAG}`;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function unescaped(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_, name = '', code = '') => {
    return ENTITIES[name] ?? String.fromCodePoint(Number(`0${code}`));
  });
}

function prefixesIn(attributes: string): Map<string, string> {
  const prefixes = new Map<string, string>();
  for (const [, name = '', value = ''] of attributes.matchAll(new RegExp(ATTRIBUTE, 'gu'))) {
    if (/^xmlns(:|$)/.test(name)) prefixes.set(name.slice('xmlns:'.length), unescaped(value.slice(1, -1)));
  }
  return prefixes;
}

/** Undefined unless its tags nest and its prefixes are declared. */
function readRoot(text: string): XmlElement | undefined {
  const roots: XmlElement[] = [];
  /** The innermost comes first. */
  const open: OpenElement[] = [];
  let length = 0;
  for (const token of text.matchAll(new RegExp(TOKEN, 'gsuy'))) {
    const { tag, endTag, prefix = '', name = '', attributes = '', isEmpty } = token.groups ?? {};
    length += token[0].length;
    if (endTag !== undefined && open.shift()?.tag !== endTag) return undefined;
    if (tag === undefined) continue;
    const prefixes = prefixesIn(attributes);
    const namespace = [{ prefixes }, ...open].find((each) => each.prefixes.has(prefix))?.prefixes.get(prefix) ?? '';
    if ((prefix !== '' && namespace === '') || open.length > MAX_DEPTH) return undefined;
    const element = { namespace, name, children: [] };
    (open[0]?.element.children ?? roots).push(element);
    if (!isEmpty) open.unshift({ tag, element, prefixes });
  }
  return length === text.length && open.length === 0 && roots.length === 1 ? roots[0] : undefined;
}

function isNamed({ namespace, name }: PropertyName, wanted: string): boolean {
  return namespace === DAV_NAMESPACE && name === wanted;
}

/** An empty body asks for every property. Undefined if the body is malformed. */
export function readPropfind(body: Uint8Array): PropertyRequest | undefined {
  const utf16 = hasSignature(body, 0, '\xff\xfe') ? 'utf-16le' : hasSignature(body, 0, '\xfe\xff') && 'utf-16be';
  const text = decodeStrictly(body, utf16 || 'utf-8')?.trim();
  if (text === '') return { kind: 'allprop', names: [] };
  const root = text === undefined ? undefined : readRoot(text);
  const childNamed = (name: string): XmlElement | undefined => root?.children.find((child) => isNamed(child, name));
  const [kind, otherKind] = KINDS.filter(childNamed);
  if (!root || !isNamed(root, 'propfind') || !kind || otherKind) return undefined;
  return { kind, names: childNamed(kind === 'allprop' ? 'include' : kind)?.children ?? [] };
}
