// Raw CD frames, without their parity.

export const FRAME = 2352;

const EDC_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xd8018001 : 0);
  return crc;
});
const edcOf = (bytes) => bytes.reduce((crc, byte) => (crc >>> 8) ^ EDC_TABLE[(crc ^ byte) & 255], 0) >>> 0;
const bcd = (number) => Number.parseInt(String(Math.floor(number)), 16);

export function framesOf(sectors, { mode = 1, firstAddress = 150, hasEdc = true, hasAddresses = true } = {}) {
  return Array.from({ length: Math.ceil(sectors.length / 2048) }, (_, block) => {
    const frame = Buffer.alloc(FRAME).fill(0xff, 1, 11);
    const address = hasAddresses ? firstAddress + block : 0;
    frame.set([bcd(address / 4500), bcd((address / 75) % 60), bcd(address % 75), mode], 12);
    if (mode === 2) frame.set([0, 0, 8, 0, 0, 0, 8, 0], 16);
    const start = mode === 1 ? 16 : 24;
    frame.set(sectors.subarray(block * 2048, (block + 1) * 2048), start);
    if (hasEdc) frame.writeUInt32LE(edcOf(frame.subarray(mode === 1 ? 0 : 16, start + 2048)), start + 2048);
    return frame;
  });
}
