import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { SCHEMES } from '../flood/choices.js';
import { damBreak } from '../flood/exact.js';
import { relativeError } from '../support/measures.js';
import { sample } from '../support/scenarios.js';
import { dataPath, hasData } from '../support/shared-data.js';
import { simulate } from '../support/simulate.js';

// The steady channels of Delestre et al. (2013). Discharges are per metre of width.
const CHANNELS = {
  bump_subcritical: { n: 0, level: 2, q: 4.42, east: { depth: 2 }, duration: 150 },
  bump_transcritical: { n: 0, level: 0.66, q: 1.53, east: { depth: 0.66 }, duration: 150 },
  bump_shock: { n: 0, level: 0.33, q: 0.18, east: { depth: 0.33 }, duration: 300 },
  macdonald_subcritical: { n: 0.033, q: 2, east: { depth: 0.748324 }, duration: 2000 },
  macdonald_supercritical: { n: 0.04, q: 2.5, inlet: { depth: 0.741514 }, east: 'free', duration: 1000 },
  macdonald_sub_to_super: { n: 0.0218, q: 2, east: 'free', duration: 2000 },
  macdonald_super_to_sub: {
    n: 0.0218,
    q: 2,
    inlet: { depth: 0.543791 },
    east: { depth: 1.334747 },
    duration: 2000,
  },
  macdonald_short_shock: { n: 0.0328, level: 2.878708, q: 2, east: { depth: 2.878708 }, duration: 400 },
};

function readTable(name) {
  const lines = readFileSync(dataPath('swashes', `${name}.csv`), 'utf8')
    .trim()
    .split('\n')
    .slice(1);
  const [x, bed, depth] = [0, 1, 2].map((column) => lines.map((line) => Number(line.split(',')[column])));
  return { grid: { columns: x.length, rows: 1, cellSize: 2 * x[0] }, bed, depth };
}

describe.skipIf(!hasData)('SWASHES', () => {
  it.each(Object.keys(CHANNELS))('%s is within 1 per cent in mean depth', async (name) => {
    const { n, level, q, inlet, east, duration } = CHANNELS[name];
    const { grid, bed, depth } = readTable(name);
    const errors = [];
    for (const scheme of SCHEMES) {
      const flood = await simulate({
        grid,
        duration,
        terrain: (x) => bed[Math.floor(x / grid.cellSize)],
        roughness: n,
        ...(level && { initial: { level } }),
        boundaries: { west: { discharge: q * grid.cellSize, ...inlet }, east },
        numerics: { scheme },
      });
      errors.push(relativeError(flood.map('depth'), depth));
    }
    console.info(
      `${name}: ${errors.map((error, i) => `${SCHEMES[i]} ${(100 * error).toFixed(3)}%`).join(', ')}`,
    );
    expect(Math.max(...errors)).toBeLessThan(0.01);
  });

  it.each([
    ['ritter', 0],
    ['stoker', 0.001],
  ])('our formula gives the table %s', (name, downstream) => {
    const { keys, depth } = damBreak(400, downstream);
    expect(relativeError(sample(keys.grid, depth), readTable(name).depth)).toBeLessThan(1e-6);
  });
});
