import { ascii, pascal, words } from './bytes.js';
import { macWrite, paragraph, ruler } from './macwrite.js';
import { greeterIcon, macPaint, mountains, sphere } from './pictures.js';

const DATE = new Date('1984-01-24T09:00:00Z');
const MAC_DATE = DATE.getTime() / 1000 + 2_082_844_800;
const [LETTERS, PICTURES, DRAFTS] = [100, 101, 102];
const [INVISIBLE, HAS_BUNDLE] = [0x4000, 0x2000];

const READ_ME = `Welcome to the mfsutil demo disk.

This is a 400K volume in the Macintosh File System.
Its folders exist only in the Finder's DeskTop file.
`;

const NOTES = macWrite({
  header: [ruler('right'), paragraph(['Notes on MFS', { size: 9 }])],
  body: [
    ruler('center'),
    paragraph(['A Flat File System', { size: 18, bold: true }]),
    paragraph(''),
    ruler('left'),
    paragraph(
      'Every file has ',
      ['two', { italic: true }],
      ' forks: ',
      ['data', { underline: true }],
      ' and resources.',
    ),
    paragraph('There is one directory, and a map of twelve bits for each block.'),
  ],
  footer: [ruler('center'), paragraph(['The demo disk', { size: 9 }])],
});

const resource = (type, id, data, name) => ({ type, id, data, attributes: 0, nameBytes: name && ascii(name) });

function folder(number, name, parent) {
  const dates = words(MAC_DATE >>> 16, MAC_DATE, MAC_DATE >>> 16, MAC_DATE);
  return resource(
    'FOBJ',
    number,
    Buffer.concat([words(8, 0, 0, 0, 0, 0, parent), Buffer.alloc(12), dates, Buffer.alloc(60)]),
    name,
  );
}

const GREETER_RESOURCES = [
  resource(
    'BNDL',
    128,
    Buffer.concat([ascii('GRTR'), words(0, 1), ascii('ICN#'), words(0, 0, 128), ascii('FREF'), words(0, 0, 128)]),
  ),
  resource('FREF', 128, Buffer.concat([ascii('APPL'), words(0), pascal('')])),
  resource('ICN#', 128, greeterIcon()),
  resource('STR ', 128, pascal('Hello from 1984'), 'Greeting'),
  resource('STR#', -200, Buffer.concat([words(2), pascal('Good morning'), pascal('Good night')])),
];

/** The bytes of fixtures/demo.dsk, made with the library given. */
export function demoDisk({ buildImage, buildResourceFork, newFile }) {
  const folders = [folder(LETTERS, 'Letters', 0), folder(PICTURES, 'Pictures', 0), folder(DRAFTS, 'Drafts', LETTERS)];
  const text = { type: 'TEXT', creator: 'ttxt' };
  const painting = { type: 'PNTG', creator: 'MPNT', folder: PICTURES };
  const files = [
    { name: 'DeskTop', type: 'FNDR', creator: 'ERIK', flags: INVISIBLE, rsrc: buildResourceFork(folders) },
    { name: 'Read Me', ...text, data: ascii(READ_ME.replaceAll('\n', '\r')) },
    { name: 'Greeter', type: 'APPL', creator: 'GRTR', flags: HAS_BUNDLE, rsrc: buildResourceFork(GREETER_RESOURCES) },
    { name: 'Café menu', ...text, folder: LETTERS, data: ascii('Caf\x8e cr\x8fme \xd1 2 francs\r') },
    { name: 'Notes 1/84', type: 'WORD', creator: 'MACA', folder: LETTERS, data: NOTES },
    { name: 'Mountains', ...painting, data: macPaint(mountains) },
    { name: 'Sphere', ...painting, data: macPaint(sphere) },
  ];
  return buildImage({ name: 'Demo', date: DATE, files: files.map((file) => newFile({ ...file, date: DATE })) });
}
