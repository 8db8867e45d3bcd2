import { i16, u16 } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import { codeAt, creatorOf, typeOf } from '../../mac/finder-info.js';
import { findResource, type Resource } from '../../mac/resource-fork.js';
import { squarePng } from '../converters/resources.js';

interface IconOwner {
  finderInfo: Uint8Array;
  /** Only those of `ICON_RESOURCE_TYPES` matter. */
  resources: readonly Resource[];
}

export const ICON_RESOURCE_TYPES = ['BNDL', 'FREF', 'ICN#'];

const BUNDLE_TYPES_OFFSET = 8;
const MAX_BUNDLE_BYTES = 4 * 1024 * 1024;

/** A bundle (BNDL) gives each resource that it lists a local id. Returns the resources of one type by local id. */
function bundled(bundle: Uint8Array, wantedType: string, ofType: ReadonlyMap<number, Resource>): Map<number, Resource> {
  const found = new Map<number, Resource>();
  for (let at = BUNDLE_TYPES_OFFSET; at + 6 <= bundle.length; ) {
    const isWanted = codeAt(bundle, at) === wantedType;
    const end = Math.min(bundle.length, at + 6 + 4 * (u16(bundle, at + 4) + 1));
    for (at += 6; at < end; at += 4) {
      const resource = isWanted ? ofType.get(i16(bundle, at + 2)) : undefined;
      if (resource) found.set(i16(bundle, at), resource);
    }
  }
  return found;
}

/** Icons by type and creator together. Each file reference (FREF) pairs a type with an icon's local id. */
function iconsInBundles(resources: readonly Resource[]): [string, Resource][] {
  const byId = (wanted: string): Map<number, Resource> =>
    new Map(resources.filter(({ type }) => type === wanted).map((resource) => [resource.id, resource]));
  const [allIcons, allReferences] = [byId('ICN#'), byId('FREF')];
  // Bundles can overlap in the fork, and so add up to far more than it holds.
  let room = MAX_BUNDLE_BYTES;
  const fits = ({ data }: Resource): boolean => {
    room -= data.length;
    return room >= 0;
  };
  return resources
    .filter(({ type }) => type === 'BNDL')
    .filter(fits)
    .flatMap(({ data: bundle }) => {
      const icons = bundled(bundle, 'ICN#', allIcons);
      return [...bundled(bundle, 'FREF', allReferences).values()].flatMap(
        ({ data: reference }): [string, Resource][] => {
          const icon = icons.get(i16(reference, 4));
          return icon ? [[codeAt(reference, 0) + codeAt(bundle, 0), icon]] : [];
        },
      );
    });
}

/** Each file's icon as a PNG, where the file itself, its application or the DeskTop file has one. */
export function findIcons(files: readonly IconOwner[]): (Uint8Array | undefined)[] {
  const ownIcons = files.map(({ resources }) => new Map(iconsInBundles(resources)));
  const allIcons = new Map(ownIcons.flatMap((icons) => [...icons]));
  return files.map(({ finderInfo, resources }, index) => {
    const key = typeOf(finderInfo) + creatorOf(finderInfo);
    const unbundled = typeOf(finderInfo) === 'APPL' ? findResource(resources, 'ICN#', 128) : undefined;
    const icon = ownIcons[index]?.get(key) ?? unbundled ?? allIcons.get(key);
    return icon && ifPossible(() => squarePng(icon.data, 32, 'masked'));
  });
}
