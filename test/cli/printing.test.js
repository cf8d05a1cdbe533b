import { describe, expect, it, vi } from 'vitest';
import { formatSeconds, printable } from '../../src/cli/format.js';
import { parseSettings } from '../../src/cli/options.js';
import { ProgressDisplay } from '../../src/cli/progress.js';
import { textLog } from '../../src/cli/run-log.js';

const solving = (simulatedSeconds, elapsedSeconds = 1) => ({
  phase: 'solve',
  simulatedSeconds,
  duration: 1000,
  steps: 1200,
  elapsedSeconds,
  remainingSeconds: 75,
  ranks: 2,
});

function display(screen = {}) {
  vi.stubEnv('TERM', 'xterm');
  const written = [];
  return [new ProgressDisplay({ ...screen, write: (text) => written.push(text) }), written];
}

it('promises a checkpoint only when there is a run to save', () => {
  const written = [];
  const log = textLog({ write: (text) => written.push(text) });
  log.notice({ kind: 'waiting', message: 'Waiting until 06:00' });
  log.stopping('SIGTERM');
  expect(written.at(-1)).toBe('Stopping\n');
  log.progress(solving(0));
  log.stopping('SIGTERM');
  expect(written.at(-1)).toBe('Stopping with a checkpoint\n');
});

describe('progress', () => {
  it('is a plain line at each tenth of the run in a log', () => {
    const [log, written] = display();
    for (let seconds = 0; seconds <= 1000; seconds += 10) log.update(solving(seconds));
    log.clear();
    expect(written).toHaveLength(11);
    expect(written[3]).toBe(' 30%  1 min 15 s left, 5 min of 16 min 40 s simulated, 1,200 steps\n');
  });

  it('shows life in a log each minute of a slow run', () => {
    const [log, written] = display();
    for (let seconds = 0; seconds <= 180; seconds += 5) log.update(solving(1, seconds));
    expect(written).toHaveLength(4);
  });

  it('is one line that fits a terminal, with warnings above it', () => {
    const [terminal, written] = display({ isTTY: true, columns: 60 });
    const bar = `${'█'.repeat(12)}${'░'.repeat(12)}  50%  1 min 15 s left`;
    terminal.update(solving(500));
    terminal.print('warning: wet');
    terminal.clear();
    expect(written.join('').split('\r\u001b[K')).toEqual(['', bar, `warning: wet\n${bar}`, '']);
  });
});

it.each([
  [0.256, '0.26 s'],
  [59.7, '1 min'],
  [200, '3 min 20 s'],
  [3599.9, '1 h'],
  [172_800, '48 h'],
  [360_000, '4 d 4 h'],
])('writes %d seconds as %s', (seconds, text) => {
  expect(formatSeconds(seconds)).toBe(text);
});

it('keeps escape codes in a name from the terminal', () => {
  expect(printable('a\u001b[2J\nb')).toBe('a\ufffd[2J\nb');
});

it('reads the values of --set as YAML, in the order given', async () => {
  const settings = await parseSettings([
    'a=1',
    'rain=50 mm/h',
    'b.at=[1, 2]',
    'b.id=007',
    'c=x=y.csv',
    'a=null',
  ]);
  expect(Object.entries(settings)).toEqual([
    ['rain', '50 mm/h'],
    ['b.at', [1, 2]],
    ['b.id', '007'],
    ['c', 'x=y.csv'],
    ['a', null],
  ]);
});
