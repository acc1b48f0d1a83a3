import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { onTestFinished } from 'vitest';

/** Gives a function that lists, for each evaluator that is started from now on, the signal that ended it or `null`. */
export function watchEvaluators() {
  const children = [];
  const add = ({ process }) => children.push(process);
  subscribe('child_process', add);
  onTestFinished(() => unsubscribe('child_process', add));
  return () =>
    children
      .filter(({ spawnargs }) => spawnargs.some((arg) => arg.endsWith('child.js')))
      .map(({ signalCode }) => signalCode);
}
