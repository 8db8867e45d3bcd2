import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { serveWebDav } from '../../src/host/mounts/webdav/server.js';
import { buildImage, newFile, openVolume } from '../../src/index.js';
import { stuffIt } from '../support/archive-builders.js';
import { BIN, DEMO, exitOf, lines, workspace } from '../support/cli.js';
import { corpusPath, sha256 } from '../support/corpus.js';
import { expectHfsTree, mountSpace } from '../support/mounts.js';
import { mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const AWKWARD = [
  'a/b',
  '..',
  '._x',
  'nul\0',
  'twin',
  'twin',
  '100% #1?',
  '<&"\'>',
  ' a+b; ',
  'a\\b',
  'Caf\x8e',
  '%41',
  '/lead',
  'Icon\r',
  '.',
];
const AWKWARD_FILES = [...AWKWARD, '\xaa'.repeat(255)].map((name, index) => ({ name, data: noise(3000, index) }));
const DAMAGED = new TestVolume(THREE_FILES).link(2, 2).raw();

/** The server in this process, and a way to send it a path exactly as written. */
async function served(bytes, options) {
  const errors = [];
  const image = openVolume(bytes);
  const { url, close } = await serveWebDav(image, { ...options, onError: ({ message }) => errors.push(message) });
  onTestFinished(close);
  const { port, pathname: root } = new URL(url);
  const ask = async (method, path, headers = {}, body = undefined) => {
    const sent = request({ host: '127.0.0.1', port, method, path: path.startsWith('/') ? path : root + path, headers });
    const [reply] = await once(sent.end(body), 'response');
    const content = Buffer.concat(await reply.toArray());
    return { status: reply.statusCode, headers: reply.headers, bytes: content, text: content.toString() };
  };
  return { url, port, root, image, errors, ask };
}

/** The command, until the test ends. */
async function started(space, ...args) {
  const server = spawn(process.execPath, [BIN, 'serve', '--json', ...args], { cwd: space.dir, env: space.env });
  onTestFinished(() => void server.kill('SIGKILL'));
  const log = server.stderr.toArray().then((chunks) => chunks.join(''));
  const { url } = JSON.parse((await once(server.stdout, 'data'))[0]);
  const rclone = (...words) =>
    space.exec('rclone', ['--config=', '--retries=1', '--low-level-retries=1', `--webdav-url=${url}`, ...words], {
      env: { no_proxy: '127.0.0.1' },
    });
  return { server, url, log, rclone };
}

const hrefsIn = ({ text }) => [...text.matchAll(/<D:href>(.*?)</g)].map(([, href]) => href);
const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, sha256(readFileSync(join(folder, name)))]));

describe('guards', () => {
  test('it listens on loopback under a secret of 128 bits, which nothing gives away', async () => {
    const [{ url, root, ask }, other] = [await served(DEMO), await served(DEMO)];
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/mfsutil-[0-9a-f]{32}\/$/);
    const parent = await ask('PROPFIND', '/', { Depth: 1 });
    expect([parent.status, hrefsIn(parent)]).toEqual([207, ['/']]);
    for (const path of ['/', '/Read%20Me', `${other.root}Read%20Me`, `${root}../`, `${root}%2e%2e/Sphere`])
      expect(await ask('GET', path), path).toMatchObject({ status: 404, text: 'not found\n' });
  });

  testWith('linux')('the kernel has it bound to 127.0.0.1 alone', async () => {
    const port = Number((await served(DEMO)).port)
      .toString(16)
      .toUpperCase()
      .padStart(4, '0');
    expect(readFileSync('/proc/net/tcp', 'utf8')).toContain(` 0100007F:${port} 00000000:0000 0A`);
  });

  test('another Host, a write, endless depth, a large body and a bad path are refused', async () => {
    const { port, ask } = await served(DEMO);
    const statusOf = async (...args) => (await ask(...args)).status;
    for (const Host of [`example.invalid:${port}`, `127.0.0.1.invalid:${port}`, '127.0.0.1'])
      expect(await statusOf('GET', 'Sphere', { Host })).toBe(403);
    expect(await statusOf('GET', 'Sphere', { Host: `localhost:${port}` })).toBe(200);
    for (const method of ['PUT', 'POST', 'DELETE', 'MKCOL', 'MOVE', 'COPY', 'LOCK', 'PROPPATCH', 'TRACE'])
      expect(await statusOf(method, 'Sphere')).toBe(405);
    for (const headers of [{}, { Depth: 'infinity' }]) expect(await statusOf('PROPFIND', '', headers)).toBe(403);
    for (const headers of [{}, { 'Transfer-Encoding': 'chunked' }]) {
      expect(await statusOf('PROPFIND', '', { Depth: 0, ...headers }, Buffer.alloc(65_536, ' '))).toBe(207);
      expect(await statusOf('PROPFIND', '', { Depth: 0, ...headers }, Buffer.alloc(65_537))).toBe(413);
    }
    expect(await statusOf('GET', '%ff%')).toBe(400);
  });

  test('it is class 1, and allows a page nothing', async () => {
    const { ask } = await served(new TestVolume([{ name: '<b>.html', data: '<script>' }]).raw());
    const origin = { Origin: 'http://example.invalid' };
    const replies = [await ask('OPTIONS', '', origin), await ask('GET', '%3Cb%3E.html', origin), await ask('GET', '')];
    expect(replies[0].headers).toMatchObject({ dav: '1', allow: 'OPTIONS, PROPFIND, GET, HEAD' });
    expect(replies[1].headers['content-type']).toBe('application/octet-stream');
    expect(replies[2].text).toContain('/%3Cb%3E.html">&lt;b&gt;.html<');
    for (const { headers } of replies) {
      expect(headers['x-content-type-options']).toBe('nosniff');
      expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
    }
  });
});

test('any range gives just its bytes', async () => {
  const data = noise(3000);
  const { ask } = await served(new TestVolume([{ name: 'f', data }, { name: 'empty' }]).raw());
  const get = (range) => ask('GET', 'f', { Range: `bytes=${range}` });
  await fc.assert(
    fc.asyncProperty(fc.nat(2999), fc.nat(4000), async (first, more) => {
      const { status, bytes, headers } = await get(`${first}-${first + more}`);
      expect([status, bytes.equals(data.subarray(first, first + more + 1))]).toEqual([206, true]);
      expect(headers['content-range']).toBe(`bytes ${first}-${Math.min(2999, first + more)}/3000`);
    }),
  );
  expect([(await get('2990-')).bytes, (await get('-7')).bytes]).toEqual([data.subarray(2990), data.subarray(-7)]);
  for (const range of ['3000-', '-0']) expect((await get(range)).status).toBe(416);
  for (const range of ['5-2', '0-1,4-5']) expect(await get(range)).toMatchObject({ status: 200, bytes: data });
  expect(await ask('HEAD', 'f')).toMatchObject({ status: 200, text: '', headers: { 'content-length': '3000' } });
  expect(await ask('GET', 'empty')).toMatchObject({ status: 200, text: '' });
});

test('names are found composed or not, sidecars too, and what the Finder probes for is not', async () => {
  const { ask } = await served(DEMO, { sidecars: true });
  const statusOf = async (name) => (await ask('PROPFIND', encodeURIComponent(name), { Depth: 0 })).status;
  for (const name of ['Café menu', '._Café menu'])
    expect([await statusOf(name.normalize('NFC')), await statusOf(name.normalize('NFD'))]).toEqual([207, 207]);
  for (const name of ['.DS_Store', '._.', 'x'.repeat(300)]) expect(await statusOf(name)).toBe(404);
  expect((await ask('GET', 'Sphere/x')).status).toBe(404);
});

test('with portable names, every one is allowed on Windows', async () => {
  const { root, ask } = await served(new TestVolume(AWKWARD_FILES).raw(), { portableNames: true });
  const hrefs = hrefsIn(await ask('PROPFIND', '', { Depth: 1 })).slice(1);
  expect(decodeURIComponent(hrefs.join('\n').replaceAll(root, ''))).not.toMatch(/[\\/:*?"<>|\0]|[. ]$/m);
  for (const [index, href] of hrefs.entries())
    expect((await ask('GET', href)).bytes).toEqual(AWKWARD_FILES[index].data);
});

test('damage is an error and one logged line, and the other files still read', async () => {
  const { ask, errors, image } = await served(DAMAGED);
  for (const method of ['GET', 'HEAD']) expect((await ask(method, 'One')).status).toBe(500);
  expect(errors).toEqual([expect.stringMatching(/^One: the data fork is unreadable/)]);
  expect([(await ask('GET', 'Two')).bytes, image.openFiles]).toEqual([THREE_FILES[1].data, 0]);
});

test('a file of several megabytes in an archive arrives whole, even after a reader left halfway', async () => {
  const data = Buffer.alloc(5_000_000, noise(1001));
  const { url, ask, errors } = await served(stuffIt([{ name: 'Folder', items: [{ name: 'big', data }] }]));
  await (await fetch(`${url}Folder/big`)).body.cancel();
  expect([sha256((await ask('GET', 'Folder/big')).bytes), errors]).toEqual([sha256(data), []]);
});

test('the command serves a nested image, refuses a port that is taken, and stops on Ctrl-C', async () => {
  const space = workspace({ 'a.sit': stuffIt([{ name: 'Disk', data: DEMO }]) });
  const { server, url } = await started(space, '--folders', 'a.sit/Disk');
  expect((await (await fetch(`${url}Pictures/Sphere`)).arrayBuffer()).byteLength).toBe(14_770);
  const second = space.run('serve', '--port', new URL(url).port, 'a.sit');
  expect(second).toMatchObject({ status: 1, err: expect.stringContaining('already in use') });
  expect(space.run('serve', '--port', '65536', 'a.sit').status).toBe(2);
  server.kill('SIGINT');
  expect(await exitOf(server)).toBe(0);
});

describe('rclone', () => {
  testWith(
    'rclone',
    'fuse',
    'pgrep',
  )('gets the same names and bytes as the FUSE mount', async () => {
    const space = mountSpace({ disk: new TestVolume(AWKWARD_FILES).raw() });
    space.ok('mount', '--sidecars', 'disk', space.mnt);
    const { rclone } = await started(space, '--sidecars', 'disk');
    expect(rclone('copy', ':webdav:', 'copy')).toMatchObject({ status: 0 });
    expect(contentsOf(space.path('copy'))).toEqual(contentsOf(space.mnt));
    expect(space.list('copy').length).toBe(2 * AWKWARD_FILES.length);
  });

  testWith('rclone')('reads with 50 transfers at once', async () => {
    const files = Array.from({ length: 50 }, (_, index) => ({ name: `f${index}`, data: noise(7000, index) }));
    const space = workspace({ disk: new TestVolume(files).raw() });
    const { rclone, url } = await started(space, 'disk');
    expect(rclone('copy', '--transfers=50', ':webdav:', 'copy').status).toBe(0);
    const expected = Object.fromEntries(files.map(({ name, data }) => [name, sha256(data)]));
    expect(contentsOf(space.path('copy'))).toEqual(expected);
    // rclone paces its requests, so these are the ones that are sure to overlap.
    const read = async ({ name }) => sha256(Buffer.from(await (await fetch(url + name)).arrayBuffer()));
    expect(await Promise.all(files.map(read))).toEqual(Object.values(expected));
  });

  testWith('rclone', 'corpus')('copies an HFS volume with both forks', async () => {
    const space = workspace();
    const { rclone } = await started(space, '--sidecars', corpusPath('hfs/diskworld.dc42'));
    expect(rclone('copy', ':webdav:', 'copy').status).toBe(0);
    expectHfsTree(space.path('copy'), 'diskworld.dc42');
  });

  testWith('rclone')('fails on a damaged file and keeps none of it', async () => {
    const space = workspace({ disk: DAMAGED });
    const { rclone, server, log } = await started(space, 'disk');
    expect(rclone('copy', ':webdav:', 'copy').status).not.toBe(0);
    expect(space.list('copy')).toEqual(
      THREE_FILES.slice(1)
        .map(({ name }) => name)
        .sort(),
    );
    server.kill();
    expect(lines(await log)).toEqual([expect.stringMatching(/^mfsutil: One: the data fork is unreadable/)]);
  });
});

describe('RFC 4918 and 9110', () => {
  const data = noise(3000);
  const DISK = new TestVolume([{ name: 'f', data }, { name: 'empty' }]).raw();
  const propfind = (inner) => `<?xml version="1.0"?><!-- > --><a:propfind xmlns:a='DAV:'>${inner}</a:propfind>`;
  const propstatsIn = ({ text }) =>
    Object.fromEntries(Array.from(text.matchAll(/<D:prop>(.*?)<\/D:prop>.*? (\d+) /g), ([, xml, code]) => [code, xml]));

  test('a file ignores the depth, and what is not there is 404 at any depth', async () => {
    const { ask } = await served(DISK);
    for (const headers of [{}, { Depth: 'infinity' }]) expect((await ask('PROPFIND', 'f', headers)).status).toBe(207);
    expect([(await ask('PROPFIND', 'none')).status, (await ask('PROPFIND', '', { Depth: 2 })).status]).toEqual([
      404, 400,
    ]);
  });

  test('properties are given as asked, and those that are lacking get 404', async () => {
    const { ask } = await served(DISK);
    const find = async (body) => propstatsIn(await ask('PROPFIND', 'f', {}, body));
    const asked = propfind(
      '<prop xmlns="DAV:"><getcontentlength/><getetag></getetag><x:displayname xmlns:x="u:&amp;&#x41;"/></prop>',
    );
    const expected = {
      200: '<D:getcontentlength>3000</D:getcontentlength>',
      404: '<D:getetag/><displayname xmlns="u:&amp;A"/>',
    };
    expect(await find(asked)).toEqual(expected);
    expect(await find(Buffer.from(`\ufeff${asked}`, 'utf16le'))).toEqual(expected);
    expect((await find(propfind('<a:propname/>')))[200]).toContain('<D:getcontentlength/>');
    expect(await find(propfind('<a:allprop/><a:include><a:getetag/></a:include>'))).toEqual({
      ...(await find('')),
      404: '<D:getetag/>',
    });
    for (const body of ['<foo>', propfind(''), propfind('<a:prop><b:x/></a:prop>'), `<!DOCTYPE a>${asked}`])
      expect((await ask('PROPFIND', 'f', {}, body)).status, body).toBe(400);
    await fc.assert(
      fc.asyncProperty(mutationsOf(Buffer.from(asked)), async (body) => {
        expect([207, 400]).toContain((await ask('PROPFIND', 'f', {}, body)).status);
      }),
    );
  });

  test('a range counts only for GET, only if its condition holds, and not as the end of an empty file', async () => {
    const { ask } = await served(DISK);
    const Range = 'bytes=-5';
    const head = await ask('HEAD', 'f', { Range });
    expect([head.status, head.headers['content-length']]).toEqual([200, '3000']);
    expect((await ask('GET', 'empty', { Range })).status).toBe(200);
    const [date, earlier] = [head.headers['last-modified'], 'Thu, 01 Jan 1903 00:00:00 GMT'];
    for (const [headers, status] of [
      [{ 'If-Range': date }, 206],
      [{ 'If-Range': earlier }, 200],
      [{ 'If-Range': '"tag"' }, 200],
      [{ 'If-Modified-Since': date }, 304],
      [{ 'If-Modified-Since': earlier }, 206],
      [{ 'If-Modified-Since': '2999' }, 206],
      [{ 'If-Modified-Since': date, 'If-None-Match': '"tag"' }, 206],
      [{ 'If-Unmodified-Since': earlier }, 412],
      [{ 'If-Match': '"tag"' }, 412],
      [{ 'If-Match': '*' }, 206],
    ])
      expect((await ask('GET', 'f', { Range, ...headers })).status, JSON.stringify(headers)).toBe(status);
  });

  test('a large file is read once, and damage far into it cuts the reply short', async () => {
    const large = Buffer.alloc(3_000_000, noise(1001));
    const disk = Buffer.from(
      buildImage({ name: 'Large', size: 2 ** 22, files: [newFile({ name: 'f', data: large })] }),
    );
    let bytesRead = 0;
    const read = (offset, length) => {
      bytesRead += length;
      return disk.subarray(offset, offset + length);
    };
    const { ask, errors } = await served({ size: disk.length, read });
    expect([large.equals((await ask('GET', 'f')).bytes), bytesRead < 1.1 * large.length]).toEqual([true, true]);
    disk.fill('-=[BAD SECTOR]=-', 5000 * 512, 5001 * 512);
    await expect(ask('GET', 'f')).rejects.toThrow();
    await expect.poll(() => errors).toEqual([expect.stringContaining('unreadable')]);
  });
});
