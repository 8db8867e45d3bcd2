// Builds odd and broken volumes byte by byte. It shares no code with the product, and checks nothing.

export const bytesOf = (content) =>
  typeof content === 'string' ? Buffer.from(content, 'latin1') : Buffer.from(content);

/** Bytes that differ from sector to sector and from seed to seed. */
export function noise(length, seed = 1) {
  let state = seed * 7919;
  return Buffer.from(
    Array.from({ length }, () => {
      state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
      return state >>> 24;
    }),
  );
}

/** A sound resource fork of 286 bytes or more: noise, then a map that lists nothing. */
export function emptyResourceFork(length, seed = 1) {
  const [fork, mapAt] = [noise(length, seed), length - 30];
  for (const [index, value] of [256, mapAt, mapAt - 256, 30].entries()) fork.writeUInt32BE(value, 4 * index);
  fork.fill(0, mapAt).write('001c001effff', mapAt + 24, 'hex');
  return fork;
}

export class TestVolume {
  sectors = Buffer.alloc(800 * 512);
  tags = Buffer.alloc(800 * 12);
  /** For each file: its entry's offset, and each fork's blocks. */
  files = [];
  #nextBlock = 2;
  #entryAt = 4 * 512;

  /** A 400K volume. A file is `{ name, data, rsrc, type, creator, folder, number, flags, created, modified, sector }`. */
  constructor(files = [], name = 'Test') {
    for (const at of [1024, 798 * 512]) {
      Buffer.from(
        'd2d7 96000000 96000000 0000 0000 0004 000c 0187 00000400 00002000 0010 00000001 0187'.replaceAll(' ', ''),
        'hex',
      ).copy(this.sectors, at);
      this.sectors[at + 36] = name.length;
      bytesOf(name).copy(this.sectors, at + 37);
    }
    this.mdb(6, 4, 0x9700_0000);
    for (const file of files) this.#add(file);
  }

  mdb(offset, size, value) {
    this.sectors.writeUIntBE(value, 1024 + offset, size);
    return this;
  }

  entry(index, offset, size, value) {
    this.sectors.writeUIntBE(value, this.files[index].at + offset, size);
    return this;
  }

  link(block, next) {
    const at = 1088 + Math.floor((block - 2) * 1.5);
    const word = this.sectors.readUInt16BE(at);
    this.sectors.writeUInt16BE(block % 2 ? (word & 0xf000) | next : (word & 0xf) | (next << 4), at);
    return this;
  }

  sectorOf(block) {
    return 16 + 2 * (block - 2);
  }

  fill(firstSector, count, pattern = 0) {
    this.sectors.fill(pattern, firstSector * 512, (firstSector + count) * 512);
    return this;
  }

  copy(fromSector, toSector) {
    this.sectors.copy(this.sectors, toSector * 512, fromSector * 512, (fromSector + 1) * 512);
    return this;
  }

  tag(sector, fileNumber, fork, index, written = 1000) {
    this.tags.writeUInt32BE(fileNumber, sector * 12);
    this.tags[sector * 12 + 4] = fork === 'rsrc' ? 3 : 1;
    this.tags.writeUInt16BE(index, sector * 12 + 6);
    this.tags.writeUInt32BE(written, sector * 12 + 8);
    return this;
  }

  /** Leaves a deleted fork's sectors in free space, at the sectors given. */
  bury(fileNumber, fork, content, sectors, written) {
    for (const [index, sector] of sectors.entries()) {
      if (sector === undefined) continue;
      bytesOf(content).copy(this.fill(sector, 1).sectors, sector * 512, index * 512, (index + 1) * 512);
      this.tag(sector, fileNumber, fork, index, written);
    }
    return this;
  }

  raw() {
    return Buffer.from(this.sectors);
  }

  dc42() {
    return diskCopy(this.sectors, this.tags);
  }

  #writeFork(number, fork, content, at) {
    const blocks = Array.from({ length: Math.ceil(content.length / 1024) }, () => this.#nextBlock++);
    for (const [index, block] of blocks.entries()) this.link(block, blocks[index + 1] ?? 1);
    const sectors = Array.from(
      { length: Math.ceil(content.length / 512) },
      (_, index) => this.sectorOf(blocks[0]) + index,
    );
    this.bury(number, fork, content, sectors);
    this.sectors.writeUInt16BE(blocks[0] ?? 0, at);
    this.sectors.writeUInt32BE(content.length, at + 2);
    this.sectors.writeUInt32BE(blocks.length * 1024, at + 6);
    return blocks;
  }

  #add({ name, data = '', rsrc = '', type = 'TEXT', creator = 'ttxt', folder = 0, flags = 0x80, sector, ...rest }) {
    const { number = this.files.length + 1, created = 0x9800_0000, modified = 0x9900_0000, version = 0 } = rest;
    const nameBytes = bytesOf(name);
    const size = (52 + nameBytes.length) & ~1;
    if (sector) this.#entryAt = sector * 512;
    if ((this.#entryAt % 512) + size > 512) this.#entryAt += 512 - (this.#entryAt % 512);
    const at = this.#entryAt;
    this.#entryAt += size;
    this.sectors.set([flags, version], at);
    this.sectors.write(type + creator, at + 2, 'latin1');
    this.sectors.writeInt16BE(folder, at + 16);
    this.sectors.writeUInt32BE(number, at + 18);
    this.sectors.writeUInt32BE(created, at + 42);
    this.sectors.writeUInt32BE(modified, at + 46);
    this.sectors.set([nameBytes.length, ...nameBytes], at + 50);
    this.files.push({
      at,
      data: this.#writeFork(number, 'data', bytesOf(data), at + 22),
      rsrc: this.#writeFork(number, 'rsrc', bytesOf(rsrc), at + 32),
    });
    this.mdb(12, 2, this.files.length).mdb(34, 2, 393 - this.#nextBlock);
    this.mdb(30, 4, Math.max(this.sectors.readUInt32BE(1054), number + 1, this.files.length + 1));
  }
}

function checksum(bytes) {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2) {
    sum = (sum + bytes.readUInt16BE(at)) % 2 ** 32;
    sum = Math.floor(sum / 2) + (sum % 2) * 2 ** 31;
  }
  return sum;
}

export function diskCopy(sectors, tags = Buffer.alloc(0)) {
  const header = Buffer.alloc(84);
  header.write('\x04Test', 'latin1');
  for (const [index, value] of [
    sectors.length,
    tags.length,
    checksum(sectors),
    checksum(tags.subarray(12)),
  ].entries()) {
    header.writeUInt32BE(value, 64 + 4 * index);
  }
  header.set(sectors.length > 409_600 ? [1, 0x22, 1, 0] : [0, 2, 1, 0], 80);
  return Buffer.concat([header, sectors, tags]);
}

export const THREE_FILES = [
  { name: 'One', data: noise(3000, 1), rsrc: emptyResourceFork(700, 2) },
  { name: 'Two', data: noise(4000, 3) },
  { name: 'Three', data: noise(100, 4) },
];
