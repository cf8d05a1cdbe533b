import { describe, expect, it } from 'vitest';
import { convergenceOrder, frontPosition, integral, largest, least } from '../../src/problems/measures.js';
import { resolveProblem } from '../../src/problems/resolve.js';
import { errorOf, solution, solved } from '../../src/problems/simulation.js';

const TAU = 2 * Math.PI;

const line = (law, initial, cells, keys = {}) => ({
  law,
  domain: { x: [0, 1], cells },
  initial: { u: initial },
  time: { duration: 0.25 },
  method: { name: 'meshless', ...keys },
});

async function orderOf(problem, grids) {
  const errors = [];
  for (const cells of grids) errors.push(await errorOf(problem(cells), 'u'));
  return convergenceOrder(errors);
}

describe('the meshless method', () => {
  it.each(['halton', 'random', 'grid'])('is of first order on %s nodes, in 1-D and 2-D', async (nodes) => {
    const wave = (x, y, t) => Math.sin(TAU * (x - t + (y + 0.5 * t)));
    const flat = (x, _, t) => Math.sin(TAU * (x - t));
    const base = { time: { duration: 0.1 }, method: { name: 'meshless', nodes } };
    const along = (cells) => ({
      ...base,
      law: 'advection',
      domain: { x: [0, 1], cells, boundary: 'periodic' },
      initial: { u: flat },
      exact: { u: flat },
    });
    const across = (cells) => ({
      ...base,
      law: { name: 'advection', speed: [1, -0.5] },
      domain: { x: [0, 1], y: [0, 1], cells, boundary: 'exact' },
      initial: { u: wave },
      exact: { u: wave },
    });
    expect(await orderOf(along, [100, 200, 400])).toBeGreaterThan(0.75);
    expect(await orderOf(across, [40, 80])).toBeGreaterThan(0.75);
  });

  // From the Rankine–Hugoniot condition. Buckley and Leverett's front has the height √(m/(1 + m)).
  it.each([
    ['burgers', 1, 0, 0.5, 0.5],
    ['burgers', 1, -0.5, 0.25, 0.25],
    ['burgers-squared', 2, 1, 1.5, 14 / 9],
    ['buckley-leverett', 1, 0, 0.3, (1 + Math.sqrt(3)) / 2],
    ['kpp', 1.5, 3, 2.25, (Math.sin(3) - Math.sin(1.5)) / 1.5],
  ])('moves a shock of %s from %d to %d at its speed', async (law, left, right, level, speed) => {
    // The last is a fan, whose middle moves at about that speed too.
    const table = await solution(line(law, (x) => (x < 0.4 ? left : right), 400));
    if (left < right) table.columns.u = table.columns.u.map((u) => 2 * level - u);
    expect(Math.abs(frontPosition(table, 'u', level) - 0.4 - 0.25 * speed)).toBeLessThan(0.015);
  });

  it.each(['halton', 'grid'])('sets a clean step moving wherever it stands among %s nodes', async (nodes) => {
    for (const start of [0.1, 0.2, 0.3, 0.4, 0.5]) {
      const table = await solution(line('burgers', (x) => (x < start ? 2 : 0), 320, { nodes }));
      expect(Math.abs(frontPosition(table, 'u', 1) - start - 0.25)).toBeLessThan(0.02);
    }
  });

  it('moves an oblique shock at its speed in 2-D', async () => {
    const front = (x, y, t) => (x + 0.5 * y < 0.5 + 0.75 * t ? 1 : 0);
    const table = await solution({
      ...line('burgers', front, 60),
      domain: { x: [0, 1], y: [0, 1], cells: 60, boundary: 'exact' },
      exact: { u: front },
    });
    // The area behind the shock grows by 0.1875.
    expect(Math.abs(integral(table, 'u') - 0.4375)).toBeLessThan(0.015);
  });

  it('lets a shock in through an edge', async () => {
    const problem = line('burgers', 0, 200);
    const table = await solution({ ...problem, domain: { ...problem.domain, boundary: { west: { u: 2 } } } });
    expect(Math.abs(frontPosition(table, 'u', 1) - 0.25)).toBeLessThan(0.015);
  });

  it.each(['burgers', 'kpp', 'buckley-leverett'])('keeps rough data of %s within its bounds', async (law) => {
    for (const seed of [1, 2]) {
      const problem = {
        law,
        domain: { x: [0, 1], y: [0, 2], cells: [12, 24], boundary: { west: 'periodic', east: 'periodic' } },
        initial: { u: (x, y) => Math.abs(Math.sin(1e4 * (x + 3 * y))) },
        time: { duration: 0.1 },
        method: { name: 'meshless', nodes: 'random', seed, cfl: 0.3 * seed },
      };
      await solved(problem, async (simulation) => {
        const [u, figures] = [(await simulation.table()).column('u'), await simulation.figures()];
        expect(least(u)).toBeGreaterThanOrEqual(0);
        expect(largest(u)).toBeLessThanOrEqual(1);
        expect(figures.inexactness).toBeLessThan(1e-10);
        expect(figures.least_coefficient).toBeGreaterThan(-1e-10);
      });
    }
  });

  it('finds faults along a jump, and none in a plane', async () => {
    const faults = (u) =>
      solution(
        {
          law: { name: 'advection', speed: [0, 0] },
          domain: { x: [0, 1], y: [0, 1], cells: 40 },
          initial: { u },
          time: { duration: 1 },
          method: 'meshless',
        },
        'faults',
      );
    const { x, y, fault } = (await faults((x, y) => x + (Math.hypot(x - 0.5, y - 0.5) < 0.3 ? 1 : 0)))
      .columns;
    const gaps = [...x].flatMap((_, i) =>
      fault[i] ? Math.abs(Math.hypot(x[i] - 0.5, y[i] - 0.5) - 0.3) : [],
    );
    expect(gaps.length).toBeGreaterThan(15);
    expect(largest(gaps)).toBeLessThan(2 / 40);
    expect(largest((await faults((x, y) => 7 + x - 3 * y)).column('fault'))).toBe(0);
  });

  it('takes a source, and a field that spreads', async () => {
    const problem = {
      ...line({ name: 'advection', speed: 'x' }, 1, 50, { nodes: 'grid' }),
      source: { u: 0 },
    };
    expect(integral(await solution(problem), 'u')).toBeCloseTo(Math.exp(-0.25), 10);
    const fed = { ...line('burgers', 0, 50), source: { u: '2*t' } };
    expect(integral(await solution(fed), 'u')).toBeCloseTo(0.0625, 10);
  });

  it('refuses a domain with no room for nodes', () => {
    const thin = { ...line('burgers', 0, 10), domain: { x: [0, 1], y: [0, 1e-3], cells: 10 } };
    expect(() => resolveProblem(thin)).toThrow(/domain.cells: meshless spaces its nodes/);
  });
});
