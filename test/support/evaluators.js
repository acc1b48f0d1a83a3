import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { onTestFinished } from 'vitest';

/** Gives a function that lists the evaluators' processes that were started from now until the test ends. */
export function gatherEvaluators() {
  const children = [];
  const add = ({ process }) => children.push(process);
  subscribe('child_process', add);
  onTestFinished(() => unsubscribe('child_process', add));
  return () => children.filter(({ spawnargs }) => spawnargs.some((arg) => arg.endsWith('child.js')));
}
