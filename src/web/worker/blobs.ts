export function blobOf(parts: readonly (Uint8Array | Blob)[], type = 'application/octet-stream'): Blob {
  // No array here is on shared memory, which is all that the types of `Blob` rule out.
  return new Blob(parts as BlobPart[], { type });
}
