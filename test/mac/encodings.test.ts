import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isoFromMac } from '../../src/mac/dates.js';
import { ENCODING_NAMES, encodingNamed, MAC_ROMAN } from '../../src/mac/encodings.js';
import { encodeMacText } from '../../src/mac/text.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

const HIGH_BYTES = Uint8Array.from({ length: 128 }, (_, index) => 128 + index);

test('MacRoman has the euro and the Apple logo', () => {
  expect(MAC_ROMAN.decode(Uint8Array.of(0xdb, 0xf0, 0x8e))).toBe('€\uf8ffé');
});

for (const [name, codec] of [
  ['macroman', 'mac_roman'],
  ['mac-cyrillic', 'mac_cyrillic'],
  ['mac-centraleurope', 'mac_latin2'],
]) {
  testWith('python3')(`${name} agrees with Python's table`, () => {
    const script = `import sys; sys.stdout.buffer.write(sys.stdin.buffer.read().decode('${codec}').encode())`;
    expect(encodingNamed(name).decode(HIGH_BYTES)).toBe(
      execFileSync('python3', ['-c', script], { input: HIGH_BYTES }).toString(),
    );
  });
}

test('Shift-JIS decodes pairs, and keeps a lone lead byte', () => {
  const sjis = encodingNamed('Shift_JIS');
  expect(sjis.decode(Buffer.from('93fa967b955cb1', 'hex'))).toBe('日本表ｱ');
  expect(sjis.decode(Buffer.from('41932f', 'hex'))).toBe('A\uf793/');
  expect([...sjis.encode('A\uf793')]).toEqual([0x41, 0x93]);
});

test('whatever is decoded can be encoded, and decodes the same again', () => {
  fc.assert(
    fc.property(fc.constantFrom(...ENCODING_NAMES), fc.uint8Array({ maxLength: 40 }), (name, bytes) => {
      const encoding = encodingNamed(name);
      const text = encoding.decode(bytes);
      expect(text).toBe(text.normalize('NFC'));
      expect(encoding.decode(encoding.encode(text.normalize('NFD')))).toBe(text);
    }),
  );
});

test('encodings go by their usual names', () => {
  const names = ['MacRoman', 'macintosh', 'sjis', 'x-mac-cyrillic', 'x-mac-ce', 'MacCentralEurope'];
  expect(names.map((name) => encodingNamed(name).name)).toEqual([
    'macroman',
    'macroman',
    'shift-jis',
    'mac-cyrillic',
    'mac-centraleurope',
    'mac-centraleurope',
  ]);
  expect(errorOf(() => encodingNamed('ebcdic')).message).toContain('mac-cyrillic');
});

test('a Mac date is shown as stored', () => {
  expect([0, 0xffff_ffff].map(isoFromMac)).toEqual(['1904-01-01T00:00:00Z', '2040-02-06T06:28:15Z']);
  fc.assert(
    fc.property(fc.nat(0xffff_ffff), (date) => Date.parse(isoFromMac(date)) === Date.UTC(1904, 0) + 1000 * date),
  );
});

test('every day from 1904 to 2040 is shown as Date shows it', () => {
  const wrong = [];
  // A second short of a day, so that the time of day varies too.
  for (let date = 0; date <= 0xffff_ffff; date += 86_399) {
    const expected = new Date(Date.UTC(1904, 0) + 1000 * date).toISOString().replace('.000', '');
    if (isoFromMac(date) !== expected) wrong.push(expected);
  }
  expect(wrong.slice(0, 5)).toEqual([]);
});

const SAVED_AS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-8, decomposed': (text) => Buffer.from(text.normalize('NFD')),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-16LE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

test.each(Object.entries(SAVED_AS))('text saved as %s becomes Mac text, with any line ends', (_, save) => {
  for (const end of ['\n', '\r\n', '\r']) {
    const saved = save(`Café – “ok”${end}${end}two${end}`);
    expect(Buffer.from(encodeMacText(saved, MAC_ROMAN)).toString('latin1')).toBe('Caf\x8e \xd0 \xd2ok\xd3\r\rtwo\r');
  }
  expect(Buffer.from(encodeMacText(save('Привет'), encodingNamed('cyrillic'))).toString('hex')).toBe('8ff0e8e2e5f2');
  expect(Buffer.from(encodeMacText(save('日本の'), encodingNamed('sjis'))).toString('hex')).toBe('93fa967b82cc');
});

test('text that cannot be converted is refused with its cause', () => {
  expect(errorOf(() => encodeMacText(Buffer.from('a\nb → c'), MAC_ROMAN)).message).toBe(
    'line 2: "→" (U+2192) cannot be written in macroman',
  );
  expect(errorOf(() => encodeMacText(Buffer.from('Caf\xe9 au lait', 'latin1'), MAC_ROMAN)).message).toContain(
    'not UTF-8',
  );
});

test("macjapanese is Apple's set, and shift-jis stays Windows'", () => {
  const bytes = Buffer.from('5c8540955c8160', 'hex');
  for (const name of ['macjapanese', 'MacJapanese', 'x-mac-japanese'])
    expect(encodingNamed(name).decode(bytes)).toBe('¥①表〜');
  for (const name of ['shift-jis', 'sjis', 'japanese']) expect(encodingNamed(name).decode(bytes)).toBe('\\\uf785@表～');
  expect(Buffer.from(encodingNamed('macjapanese').encode('¥\\～…\n')).toString('hex')).toBe('5c80816081630a');
});

testWith('perl')("macjapanese agrees with Perl's table on every code, both ways", () => {
  const script = `binmode STDOUT, ':utf8';
    for $code (0x20..0x7e, 0x80..0xff, 0x8100..0xefff) {
      $bytes = pack $code > 255 ? 'n' : 'C', $code;
      $text = decode('MacJapanese', my $rest = $bytes, Encode::FB_QUIET);
      printf "%s %s\\n", unpack('H*', $bytes), $text if length $text and $bytes =~ /^([\\x81-\\x9f\\xe0-\\xef].|.)\\z/s }`;
  const rows = execFileSync('perl', ['-MEncode', '-e', script]).toString().normalize('NFC').split('\n').slice(0, -1);
  const japanese = encodingNamed('macjapanese');
  const codes = Array.from({ length: 0xf000 }, (_, code) => code).filter(
    (code) => (code >= 0x20 && code < 0x100 && code !== 0x7f) || (code >= 0x8100 && code < 0xa000) || code >= 0xe000,
  );
  const ours = codes
    .map((code) => [code.toString(16), japanese.decode(Buffer.from(code.toString(16), 'hex'))])
    .filter(([, text]) => !/^[\uf700-\uf7ff]/.test(text));
  expect(rows.length).toBeGreaterThan(7000);
  expect(ours.map((row) => row.join(' '))).toEqual(rows);
  expect(ours.filter(([hex, text]) => Buffer.from(japanese.encode(text)).toString('hex') !== hex)).toEqual([]);
});
