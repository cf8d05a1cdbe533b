import { hostname } from 'node:os';
import type { Notice, Progress, RunResult } from '../flood/run.js';
import { printable } from './format.js';
import { ProgressDisplay, type Screen } from './progress.js';
import { describeRun } from './run-summary.js';

/** How a run is shown. */
export interface RunLog {
  progress(progress: Progress): void;
  notice(notice: { kind: string; message: string } & Partial<Omit<Notice, 'kind'>>): void;
  stopping(reason: string): void;
  warning(message: string): void;
  completed(result: RunResult): void;
  /** A forecast's cycle is done: as text, and as fields. */
  published(text: string, fields: object): void;
  /** An error after which the command goes on. */
  failure(error: Error): void;
  /** Returns whether it has shown the error. */
  ended(error: unknown, status: number): boolean;
}

export function textLog(screen: Screen): RunLog {
  const display = new ProgressDisplay(screen);
  // A forecast that waits for its inputs or its next cycle has nothing to save.
  let isWaiting = false;
  return {
    progress(progress) {
      isWaiting = false;
      display.update(progress);
    },
    notice({ kind, message }) {
      isWaiting = kind === 'waiting';
      display.print(message);
    },
    stopping(reason) {
      const hint = reason === 'SIGINT' ? '; Ctrl-C again stops at once' : '';
      display.print(isWaiting ? 'Stopping' : `Stopping with a checkpoint${hint}`);
    },
    warning: (message) => display.print(`warning: ${message}`),
    completed({ summary, folder }) {
      display.clear();
      console.log(describeRun(summary, folder));
    },
    published(text) {
      display.clear();
      console.log(printable(text));
    },
    failure: ({ message }) => display.print(`error: ${message}`),
    ended() {
      display.clear();
      return false;
    },
  };
}

const PROGRESS_EVERY_SECONDS = 10;

/** A JSON object a line. docs/clusters.md lists the events. */
export function jsonLog(screen: Screen, task: number): RunLog {
  const write = (level: 'info' | 'warning' | 'error', event: string, fields: object): void => {
    const line = { time: new Date().toISOString(), level, event, host: hostname(), task, ...fields };
    screen.write(`${JSON.stringify(line)}\n`);
  };
  let shown = { phase: '', elapsedSeconds: 0 };
  return {
    progress(progress) {
      const { phase, elapsedSeconds, simulatedSeconds, duration, steps, remainingSeconds, ranks } = progress;
      const since = elapsedSeconds - shown.elapsedSeconds;
      if (phase === shown.phase && since >= 0 && since < PROGRESS_EVERY_SECONDS) return;
      shown = progress;
      write('info', 'progress', {
        phase,
        progress: simulatedSeconds / duration,
        simulated_seconds: simulatedSeconds,
        steps,
        remaining_seconds: remainingSeconds,
        ranks,
      });
    },
    notice: ({ kind, message, path, simulatedSeconds, seconds }) =>
      write('info', kind, { message, path, simulated_seconds: simulatedSeconds, seconds }),
    stopping: (reason) => write('info', 'stopping', { reason }),
    warning: (message) => write('warning', 'warning', { message }),
    completed: ({ folder, summary }) =>
      write('info', 'completed', { folder, state_hash: summary.state_hash, seconds: summary.seconds.total }),
    published: (_, fields) => write('info', 'published', fields),
    failure: ({ message }) => write('error', 'cycle-failed', { message }),
    ended(error, status) {
      const fields = { message: error instanceof Error ? error.message : String(error), exit_status: status };
      if (error instanceof Error && error.name === 'StoppedError') write('info', 'stopped', fields);
      else write('error', 'failed', fields);
      return true;
    },
  };
}
