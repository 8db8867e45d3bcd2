// Which family and size each font of a resource fork has.

import { i16, u16 } from '../../base/bytes.js';
import { capitalised } from '../../base/phrases.js';
import type { Encoding } from '../../mac/encodings.js';
import type { Resource } from '../../mac/resource-fork.js';
import { standardFamily } from './families.js';
import { FACE } from './text-style.js';

export interface FontResource {
  resource: Resource;
  family: string;
  fontNumber?: number;
  /** In points. Unknown for an NFNT that no family lists. */
  size?: number;
  face: number;
}

/** A FONT's id is its family's number, then its size in these bits. Size 0 holds the family's name. */
const SIZE_BITS = 7;
const MEMBER_COUNT_OFFSET = 52;
const MEMBER_SIZE = 6;
const MAX_SIZE = 255;

/** A family record (FOND) lists the size, face and resource id of each member. */
function familyMembers(
  resources: readonly Resource[],
  encoding: Encoding,
): Map<number, Omit<FontResource, 'resource'>> {
  const members = new Map<number, Omit<FontResource, 'resource'>>();
  for (const { id, nameBytes, data } of resources.filter(({ type }) => type === 'FOND')) {
    const fontNumber = id & 0xffff;
    const family = nameBytes?.length ? encoding.decode(nameBytes) : standardFamily(fontNumber);
    const first = MEMBER_COUNT_OFFSET + 2;
    const end = Math.min(data.length, first + MEMBER_SIZE * (i16(data, MEMBER_COUNT_OFFSET) + 1));
    for (let at = first; at + MEMBER_SIZE <= end; at += MEMBER_SIZE) {
      const size = u16(data, at);
      if (size > 0 && size <= MAX_SIZE)
        members.set(i16(data, at + 4), { family, fontNumber, size, face: u16(data, at + 2) & 0xff });
    }
  }
  return members;
}

/** Every FONT and NFNT that has any data, by family and size. */
export function fontResources(resources: readonly Resource[], encoding: Encoding): FontResource[] {
  const candidates = resources.filter(({ type }) => type === 'FONT' || type === 'NFNT');
  const members = familyMembers(resources, encoding);
  const names = new Map(
    candidates.map(({ type, id, nameBytes }) => [`${type}${id}`, nameBytes && encoding.decode(nameBytes)]),
  );
  const unlisted = ({ type, id }: Resource): Omit<FontResource, 'resource'> => {
    const ownName = names.get(`${type}${id}`);
    if (type === 'NFNT' || id < 0) return { family: ownName || `Font ${id}`, face: 0 };
    const fontNumber = id >> SIZE_BITS;
    const family = names.get(`FONT${fontNumber << SIZE_BITS}`) || standardFamily(fontNumber);
    return { family, fontNumber, size: id - (fontNumber << SIZE_BITS) || undefined, face: 0 };
  };
  return candidates
    .filter(({ data }) => data.length > 0)
    .map((resource) => ({ resource, ...(members.get(resource.id) ?? unlisted(resource)) }))
    .sort((a, b) => Number(a.family > b.family) - Number(a.family < b.family) || (a.size ?? 0) - (b.size ?? 0));
}

/** "Bold Italic", or empty for the plain face. */
export function faceName(face: number): string {
  const names = Object.entries(FACE).filter(([, bit]) => face & bit);
  return names.map(([name]) => capitalised(name)).join(' ');
}
