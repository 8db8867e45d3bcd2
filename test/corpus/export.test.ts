import { readdirSync } from 'node:fs';
import { decode as decodePng } from 'fast-png';
import opentype from 'opentype.js';
import { expect } from 'vitest';
import { convertFile, openImage, openVolume } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { glyphOfOutline, glyphsOfBdf } from '../support/conversion.js';
import { corpusBytes, corpusPath, macBinaryData, sha256, testEachDisk } from '../support/corpus.js';
import { macFile } from '../support/mac-builders.js';
import { resultOrError } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

testWith(
  'corpus',
  'macptopbm',
  'pngtopnm',
)('the 23 pictures of cw-graphics equal those of netpbm', () => {
  const [space, disk] = [workspace(), corpusPath('mfs/cw-graphics.dc42')];
  const pictures = space.json('export', '-o', 'out', disk).files.filter(({ outputs }) => outputs[0].endsWith('.png'));
  expect(pictures).toHaveLength(23);
  for (const { path, outputs } of pictures) {
    space.write('picture', space.run('cat', disk, path).bytes);
    const theirs = space.exec('macptopbm', ['picture']).bytes;
    expect([theirs.length > 51_840, space.exec('pngtopnm', [`out/${outputs[0]}`]).bytes.equals(theirs)], path).toEqual([
      true,
      true,
    ]);
  }
});

for (const [disk, name] of [
  ['mfs/sample.img', 'TN.002.Compatibility'],
  ['mfs/macwrite-bad-checksum.image', 'About MacWrite'],
]) {
  testWith('corpus', 'mwaw2text')(`${name} has the words that libmwaw finds, in order`, () => {
    const space = workspace();
    space.ok('export', '-o', 'out', corpusPath(disk), name);
    space.write('document', space.run('cat', corpusPath(disk), name).bytes);
    const wordsOf = (text) => text.replace(/\[(header|footer|picture)\]/g, '').match(/[\p{L}\d]+/gu);
    expect(wordsOf(space.read(`out/${name}.txt`).toString())).toEqual(
      wordsOf(space.exec('mwaw2text', ['document']).out),
    );
  });
}

testEachDisk(/bad-checksum|macpaint.img/, 'its Sample Memo exports', (name) => {
  const space = workspace();
  space.ok('export', '-o', 'out', corpusPath(name), 'Sample Memo');
  for (const extension of ['txt', 'html'])
    expect(space.read(`out/Sample Memo.${extension}`).toString()).toMatch(/Date:.*Elizabeth.*Finance/s);
});

// The disks that are left out hold the same System and fonts as others.
testEachDisk(
  /^(mfs\/(?!system-[2a]|macwrite)|wrapped\/(?!cw-|macpaint))/,
  'exports with its resources and no complaint',
  (name) => {
    expect(workspace().run('export', '--resources', '-o', 'out', corpusPath(name))).toMatchObject({
      status: 0,
      err: expect.stringMatching(
        name.includes('partitioned') ? /^.*passed over a ProDOS.*\n.*passed over the HFS volume.*\n$/ : /^$/,
      ),
    });
  },
);

testWith('corpus')('every bitmap picture is pixel-exact', () => {
  const pictures = JSON.parse(corpusBytes('documents/pictures.json'));
  const conversions = new Map();
  for (const { image, file, id, pbmSha256 } of pictures) {
    const key = `${image}/${file}`;
    if (!conversions.has(key))
      conversions.set(
        key,
        convertFile(
          openImage(corpusBytes(image)).readFile(file, () => {}),
          { resources: true },
        ),
      );
    const outputs = conversions
      .get(key)
      .outputs.filter(({ resource }) => resource?.type === 'PICT' && resource.id === id);
    const { width, height, data } = decodePng(outputs[0].bytes);
    const pbm = Buffer.concat([Buffer.from(`P4\n${width} ${height}\n`), data.map((byte) => ~byte)]);
    expect([outputs.length, sha256(pbm)], `${key} ${id}`).toEqual([1, pbmSha256]);
  }
  expect(pictures.length).toBeGreaterThan(40);
});

for (const [disk, name] of [
  ['mfs/system-2.0.dsk', 'Fonts'],
  ['mfs/system-additions-1440k.dsk', 'Fonts'],
]) {
  testWith('corpus', 'fondu')(`the glyphs of ${disk}'s ${name} are those of fondu, in BDF and in OpenType`, () => {
    const space = workspace();
    space.ok('export', '-o', 'out', corpusPath(disk), name);
    space.write('fork', space.run('cat', '--rsrc', corpusPath(disk), name).bytes);
    space.exec('fondu', ['-force', 'fork']);
    const theirs = readdirSync(space.path('.'))
      .filter((each) => each.endsWith('.bdf'))
      .map((each) => glyphsOfBdf(space.read(each).toString()))
      // It also writes a file for each resource that only holds a family's name.
      .filter((glyphs) => [...glyphs.values()].some(({ pixels }) => pixels.length > 0));
    const ours = space.list('out').filter((each) => each.endsWith('.bdf'));
    expect([ours.length, ours.length > 20]).toEqual([theirs.length, true]);
    const visible = (glyphs) => JSON.stringify([...glyphs].filter(([, { pixels }]) => pixels.length > 0));
    const known = new Set(theirs.map(visible));
    for (const path of ours) {
      const glyphs = glyphsOfBdf(space.read(`out/${path}`).toString());
      expect(known.has(visible(glyphs)), path).toBe(true);
      const font = opentype.parse(Uint8Array.from(space.read(`out/${path.replace(/bdf$/, 'otf')}`)).buffer);
      const unit = font.unitsPerEm / Number(/\d+(?=\.bdf)/.exec(path));
      if (!/Symbol/.test(path))
        for (const letter of 'Agw')
          expect(glyphOfOutline(font.charToGlyph(letter), unit), path).toEqual(glyphs.get(letter.charCodeAt(0)));
    }
  });
}

testWith('corpus', 'mwaw2text')('Word documents have the words that libmwaw finds, in order', () => {
  const space = workspace();
  const names = readdirSync(corpusPath('documents')).filter((name) => name.startsWith('word1-'));
  expect(names).toHaveLength(4);
  for (const name of names) {
    space.write(name, macBinaryData(`documents/${name}`));
    space.ok('export', '--force', '-o', 'out', name);
    expect(space.read(`out/${name}.txt`).toString().match(/\S+/g), name).toEqual(
      space.exec('mwaw2text', [name]).out.match(/\S+/g),
    );
  }
});

testWith('corpus')('every sample document exports as a loose file, whole', () => {
  const space = workspace();
  const names = readdirSync(corpusPath('documents')).filter((name) => !/\.(json|png)$/.test(name));
  const report = space.json('export', '-o', 'out', ...names.map((name) => corpusPath(`documents/${name}`)));
  const skipped = [{ name: 'Disk First Aid', reason: expect.stringContaining('an application') }];
  expect(report).toMatchObject({ files: { length: names.length - 1 }, skipped, omissions: [], errors: [] });
  expect(space.read('out/Read Me.html').toString().match(/<img/g)).toHaveLength(11);
});

testWith('corpus')("TN.002 has its PDF's apple and footer, and the PDF is copied", () => {
  const [space, disk] = [workspace(), corpusPath('mfs/sample.img')];
  space.ok('export', '-o', 'out', disk, 'TN.002*');
  expect(space.read('out/TN.002.Compatibility.txt').toString()).toMatch(/#2\tpage \[#\] of 5\tMacintosh.*Notes\t\t🍎/s);
  expect(
    space.read('out/TN.002.Compatibility.pdf').equals(space.run('cat', disk, 'TN.002.Compatibility.pdf').bytes),
  ).toBe(true);
});

testWith('corpus')('nine in ten of the distinct documents on real disks are converted', () => {
  const disks = ['mfs', 'wrapped', 'hfs', 'other'].flatMap((folder) =>
    readdirSync(corpusPath(folder)).map((name) => `${folder}/${name}`),
  );
  const files = new Map();
  for (const disk of disks.filter((name) => !/json|complex|many-extents/.test(name))) {
    for (let volume = 1; ; volume++) {
      const image = resultOrError(() => openVolume(corpusBytes(disk), { volume }));
      if (image instanceof Error) break;
      for (const { path, name, type } of image.list('/', { recursive: true }).filter(({ kind }) => kind === 'file')) {
        const file = image.readFile(path, () => {});
        files.set(sha256(file.data.length > 0 ? file.data : file.rsrc), { file, name, type });
      }
    }
  }
  const all = [...files.values()].map(({ file, ...facts }) => ({ ...facts, ...convertFile(file) }));
  const converted = all.filter(({ outputs }) => outputs.length > 0);
  const software = /^(an application|system software|part of the Finder|desk accessories|only resources|empty)/;
  const left = all.filter(({ outputs, omissions }) => outputs.length === 0 && !software.test(omissions[0]));
  // Games' levels, an assembler's objects and symbols, debuggers, boot code, settings and an archive.
  const isProgramData = ({ type }) => /DATA|Data|OIDG|RELB|PSYM|PSYS|XLIN|BINA|\?{4}|\0\0/.test(type);
  expect([
    converted.length,
    left.filter((file) => !isProgramData(file)).length,
    left.filter(isProgramData).length,
  ]).toEqual([173, 7, 44]);
});

testWith('corpus')('a comment that the Finder saved is on the page and in the report', () => {
  const [space, disk] = [workspace(), corpusPath('finder/after-finder-4.1.dc42.gz')];
  const { comment } = openImage(corpusBytes('finder/after-finder-4.1.dc42.gz')).stat('Alpha');
  expect(comment).toMatch(/\w/);
  const { files, skipped } = space.json('export', '-o', 'out', disk);
  expect([...files, ...skipped].find(({ name }) => name === 'Alpha').comment).toBe(comment);
  expect(space.read('out/index.html').toString()).toContain(`comment">${comment}</p>`);
});

testWith('corpus')('the compressed resources of Disk First Aid are named, and are no damage', () => {
  const report = workspace().json(
    'export',
    '--resources',
    '-o',
    'out',
    corpusPath('documents/compressed-resources.bin'),
  );
  expect(report.omissions.map(({ reason }) => reason)).toContain("resource 'TEXT' 128: it is compressed");
  expect(report.errors).toEqual([]);
});

testWith('corpus', 'pngtopnm')("a picture whose text is erased piece by piece equals a Mac Plus's drawing", () => {
  const space = workspace();
  const { rsrc } = openImage(corpusBytes('mfs/system-2.1-800k.dsk')).readFile('System');
  const file = macFile({ type: 'PICT', data: corpusBytes('documents/pict1-erased-text.pict'), rsrc });
  space.write('ours.png', convertFile(file).outputs[0].bytes);
  const [ours, theirs] = ['ours.png', corpusPath('documents/pict1-erased-text.png')].map(
    (path) => space.exec('pngtopnm', [path]).bytes,
  );
  expect([ours.length, ours.filter((byte, at) => byte !== theirs[at]).length]).toEqual([theirs.length, 0]);
});
