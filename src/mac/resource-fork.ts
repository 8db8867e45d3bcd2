import { concat, hasSignature, integerBytes, pascalString, roundUp, u16, u24, u32 } from '../base/bytes.js';
import { groupBy } from '../base/collections.js';
import { ifPossible, MfsError } from '../base/errors.js';
import { layout } from '../base/layout.js';
import { MAC_ROMAN } from './encodings.js';
import { codeAt, FINDER_INFO_SIZE } from './finder-info.js';

export interface Resource {
  type: string;
  id: number;
  /** Undefined if the resource has no name. */
  nameBytes?: Uint8Array;
  attributes: number;
  data: Uint8Array;
}

export interface ResourceFork {
  /** In the order of the map. */
  resources: Resource[];
  /** One sentence for each resource that had to be left out. */
  faults: string[];
}

const HEADER_SIZE = 16;
const USUAL_DATA_OFFSET = 256;
const HEADER = layout({ dataOffset: [0, 'u32'], mapOffset: [4, 'u32'], dataSize: [8, 'u32'], mapSize: [12, 'u32'] });
const MAP_HEADER_SIZE = 28;
const MAP = layout({ typeListOffset: [24, 'u16'], nameListOffset: [26, 'u16'] });
const TYPE_SIZE = 8;
const TYPE = layout({ lastIndex: [4, 'u16'], referencesOffset: [6, 'u16'] });
const REFERENCE_SIZE = 12;
const REFERENCE = layout({ id: [0, 'i16'], nameOffset: [2, 'u16'], attributes: [4, 'u8'] });
const REFERENCE_DATA_OFFSET = 5;
const NO_NAME = 0xffff;
const [RECORD_NAME_OFFSET, RECORD_NAME_SIZE, RECORD_INFO_OFFSET, FILE_RECORD_KIND] = [48, 32, 82, 2];
const FILE_RECORD = layout({ nameLength: [RECORD_NAME_OFFSET, 'u8'], created: [114, 'u32'], dataLength: [118, 'u32'] });
/** System 7's, that of the compressor that packed Disk First Aid, and that of Aladdin's installers. */
const COMPRESSED_SIGNATURES = ['\xa8\x9f\x65\x72', '\xa8\x9f\x00\x0c', 'ADCR'];

/** The length of the fork that starts with these bytes, or undefined if they are no resource fork's header. */
export function resourceForkLength(bytes: Uint8Array, at = 0): number | undefined {
  // Whole disks are searched for headers, and one byte rules out nearly every sector.
  if (bytes[at + 2] !== USUAL_DATA_OFFSET >> 8) return undefined;
  const { dataOffset, mapOffset, dataSize, mapSize } = HEADER.read(bytes, at);
  const plausible =
    dataOffset === USUAL_DATA_OFFSET &&
    mapOffset >= dataOffset + dataSize &&
    mapOffset < 1 << 24 &&
    mapSize >= MAP_HEADER_SIZE &&
    mapSize < 1 << 17;
  return plausible ? mapOffset + mapSize : undefined;
}

/** Whether a map starts at `offset`, as far as its own offsets show. */
export function hasResourceMapAt(bytes: Uint8Array, offset: number): boolean {
  const { typeListOffset, nameListOffset } = MAP.read(bytes, offset);
  return typeListOffset === MAP_HEADER_SIZE && nameListOffset > MAP_HEADER_SIZE;
}

/** Whether the map is where the header says, and the resources lie one after another where the map says. */
export function isResourceForkWhole(fork: Uint8Array): boolean {
  const { mapOffset } = HEADER.read(fork);
  const parsed = hasResourceMapAt(fork, mapOffset) ? ifPossible(() => parseResourceFork(fork)) : undefined;
  if (!parsed || parsed.faults.length > 0) return false;
  const inOrder = parsed.resources.map(({ data }) => data).sort((one, other) => one.byteOffset - other.byteOffset);
  const startOf = (index: number): number => inOrder[index]?.byteOffset ?? fork.byteOffset + mapOffset;
  // Two entries may share their data.
  return inOrder.every(({ byteOffset, length }, index) =>
    [0, length].includes(Math.min(length, startOf(index + 1) - byteOffset)),
  );
}

/** What a Mac leaves of a file's catalog record in the unused part of the fork's header, or undefined. */
export function fileRecordIn(
  fork: Uint8Array,
): { nameBytes: Uint8Array; finderInfo: Uint8Array; created: number; dataLength: number } | undefined {
  const { nameLength, ...record } = FILE_RECORD.read(fork);
  const nameBytes = pascalString(fork, RECORD_NAME_OFFSET);
  const kindAt = RECORD_NAME_OFFSET + roundUp(1 + nameLength, 2);
  const isName =
    nameLength > 0 && nameLength < RECORD_NAME_SIZE && !nameBytes.includes(0) && fork[kindAt] === FILE_RECORD_KIND;
  return isName
    ? { ...record, nameBytes, finderInfo: fork.subarray(RECORD_INFO_OFFSET, RECORD_INFO_OFFSET + FINDER_INFO_SIZE) }
    : undefined;
}

function damaged(reason: string): MfsError {
  return new MfsError('EIO', `damaged resource fork: ${reason}`);
}

/** Lists a fork's resources. An empty fork has none. Throws EIO if the map itself is unusable. */
export function parseResourceFork(fork: Uint8Array): ResourceFork {
  return parseResources(fork);
}

function parseResources(fork: Uint8Array, onlyType?: string): ResourceFork {
  const result: ResourceFork = { resources: [], faults: [] };
  if (fork.length === 0) return result;
  const { dataOffset, mapOffset } = HEADER.read(fork);
  if (mapOffset < HEADER_SIZE) throw damaged('its header names no map');
  if (mapOffset + MAP_HEADER_SIZE + 2 > fork.length) {
    throw damaged(`its map, at byte ${mapOffset}, is outside the fork of ${fork.length} bytes`);
  }
  const map = fork.subarray(mapOffset);
  const { typeListOffset, nameListOffset } = MAP.read(map);
  const typeCount = (u16(map, typeListOffset) + 1) & 0xffff;
  if (typeListOffset + 2 + typeCount * TYPE_SIZE > map.length) throw damaged('its list of types runs outside the fork');
  // Types that share references could multiply a small map into millions of resources.
  let referenceRoom = map.length;
  for (let typeIndex = 0; typeIndex < typeCount; typeIndex++) {
    const typeAt = typeListOffset + 2 + typeIndex * TYPE_SIZE;
    const type = codeAt(map, typeAt);
    const { lastIndex, referencesOffset } = TYPE.read(map, typeAt);
    const first = typeListOffset + referencesOffset;
    const end = first + ((lastIndex + 1) & 0xffff) * REFERENCE_SIZE;
    if (end > map.length || end - first > referenceRoom) {
      result.faults.push(`the list of '${type}' resources runs outside the fork`);
      continue;
    }
    referenceRoom -= end - first;
    if (onlyType !== undefined && type !== onlyType) continue;
    for (let at = first; at < end; at += REFERENCE_SIZE) {
      const { id, nameOffset, attributes } = REFERENCE.read(map, at);
      const start = dataOffset + u24(map, at + REFERENCE_DATA_OFFSET) + 4;
      const size = u32(fork, start - 4);
      if (start + size > fork.length) {
        result.faults.push(`resource '${type}' ${id} lies outside the fork`);
        continue;
      }
      const nameBytes = nameOffset === NO_NAME ? undefined : pascalString(map, nameListOffset + nameOffset);
      result.resources.push({ type, id, nameBytes, attributes, data: fork.subarray(start, start + size) });
    }
  }
  return result;
}

/** The resources that can be read, for uses that can do without them: none if the map is unusable. */
export function readableResources(fork: Uint8Array, onlyType?: string): Resource[] {
  return ifPossible(() => parseResources(fork, onlyType).resources) ?? [];
}

export function findResource(resources: readonly Resource[], type: string, id: number): Resource | undefined {
  return resources.find((resource) => resource.type === type && resource.id === id);
}

/** Whether a resource's data is packed, for code that comes with it to unpack. */
export function isCompressed(data: Uint8Array): boolean {
  return COMPRESSED_SIGNATURES.some((signature) => hasSignature(data, 0, signature));
}

/** Throws ENOTSUP if it is compressed. */
export function requireUncompressed(data: Uint8Array): void {
  if (isCompressed(data)) throw new MfsError('ENOTSUP', 'it is compressed');
}

/** Lays resources out as a fork. */
export function buildResourceFork(resources: readonly Resource[]): Uint8Array {
  const byType = groupBy(resources, (resource) => resource.type);
  const typeList = new Uint8Array(2 + byType.size * TYPE_SIZE + resources.length * REFERENCE_SIZE);
  typeList.set(integerBytes(2, byType.size - 1));
  const dataParts: Uint8Array[] = [];
  const nameParts: Uint8Array[] = [];
  let [typeAt, referenceAt, dataSize, namesSize] = [2, 2 + byType.size * TYPE_SIZE, 0, 0];
  for (const [type, group] of byType) {
    typeList.set(MAC_ROMAN.encode(type), typeAt);
    TYPE.write(typeList, { lastIndex: group.length - 1, referencesOffset: referenceAt }, typeAt);
    typeAt += TYPE_SIZE;
    for (const { id, nameBytes, attributes, data } of group) {
      REFERENCE.write(typeList, { id, attributes, nameOffset: nameBytes ? namesSize : NO_NAME }, referenceAt);
      typeList.set(integerBytes(3, dataSize), referenceAt + REFERENCE_DATA_OFFSET);
      referenceAt += REFERENCE_SIZE;
      dataParts.push(integerBytes(4, data.length), data);
      dataSize += 4 + data.length;
      if (nameBytes) nameParts.push(Uint8Array.of(nameBytes.length), nameBytes);
      namesSize += nameBytes ? 1 + nameBytes.length : 0;
    }
  }
  const header = new Uint8Array(USUAL_DATA_OFFSET);
  const mapHeader = new Uint8Array(MAP_HEADER_SIZE);
  const nameListOffset = MAP_HEADER_SIZE + typeList.length;
  const mapSize = nameListOffset + namesSize;
  const extents = { dataOffset: header.length, mapOffset: header.length + dataSize, dataSize, mapSize };
  HEADER.write(header, extents);
  HEADER.write(mapHeader, extents);
  MAP.write(mapHeader, { typeListOffset: MAP_HEADER_SIZE, nameListOffset });
  return concat([header, ...dataParts, mapHeader, typeList, ...nameParts]);
}
