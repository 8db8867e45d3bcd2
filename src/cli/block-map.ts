import { grouped } from '../base/phrases.js';
import type { BlockMap, BlockState } from '../volume/volume.js';
import type { Painter } from './display.js';
import { outputIsTerminal } from './output.js';

const BLOCKS_PER_LINE = 64;

/** Each state has its own shape, so the map reads without colour too. */
const SYMBOLS = {
  used: { terminal: '█', plain: '#', colour: 'blue' },
  free: { terminal: '·', plain: '.', colour: 'dim' },
  recoverable: { terminal: '▒', plain: 'r', colour: 'green' },
  unreadable: { terminal: 'X', plain: 'X', colour: 'red' },
} as const satisfies Record<BlockState, unknown>;

export function drawBlockMap({ firstBlock, states }: BlockMap, paint: Painter): string[] {
  const symbol = (state: BlockState): string =>
    paint(SYMBOLS[state].colour, SYMBOLS[state][outputIsTerminal() ? 'terminal' : 'plain']);
  const lines = [''];
  for (let start = 0; start < states.length; start += BLOCKS_PER_LINE) {
    lines.push(
      `${String(firstBlock + start).padStart(5)}  ${states
        .slice(start, start + BLOCKS_PER_LINE)
        .map(symbol)
        .join('')}`,
    );
  }
  const legend = (Object.keys(SYMBOLS) as BlockState[]).map(
    (state) => `${symbol(state)} ${state} ${grouped(states.filter((other) => other === state).length)}`,
  );
  return [...lines, '', `       ${legend.join('   ')}`];
}
