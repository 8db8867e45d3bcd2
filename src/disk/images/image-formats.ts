/** The containers that mfsutil writes. */
export const IMAGE_FORMATS = ['raw', 'dc42'] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];
