import type { ByteSource } from '../../base/source.js';
import { decodeAppleSingle, isAppleDouble } from '../../mac/wrappers/applesingle.js';
import { SIDECAR_PREFIX } from '../../path/host-names.js';

/** The resource fork that a sidecar keeps for the file called `name`. Throws EIO if the sidecar is broken. */
export function resourceForkBeside(
  name: string,
  neighbour: (name: string) => ByteSource | undefined,
): ByteSource | undefined {
  const sidecar = neighbour(SIDECAR_PREFIX + name);
  return sidecar && isAppleDouble(sidecar) ? decodeAppleSingle(sidecar).rsrc : undefined;
}
