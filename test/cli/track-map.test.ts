import { expect, test } from 'vitest';
import { drawTrackMap } from '../../src/cli/track-map.js';

const plain = (_, text) => text;

test('the map has a column for each zone, and a block for each side', () => {
  const states = Object.assign(Array(1600).fill('good'), { 1: 'weak', 12: 'mended', 1599: 'lost' });
  const lines = drawTrackMap(states, plain);
  expect(lines[2]).toBe('   0 #w##########  16 ###########  32 ##########  48 #########  64 ########');
  expect(lines.slice(19, 21)).toEqual(['  Tracks of side 1', expect.stringMatching(/^ {3}0 m#{11} /)]);
  expect(lines.slice(-3)).toEqual([
    expect.stringMatching(/ 79 #{7}X$/),
    '',
    '     # good 1,597   w weak 1   m mended 1   X lost 1',
  ]);
});
