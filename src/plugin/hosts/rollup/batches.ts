// Modules that start together take each step of the compiler one after the other, while that step's code is still in
// the processor's caches. With more source in a batch, their trees would crowd the code out.
import { setImmediate } from 'node:timers';

const MAX_MODULES = 32;
const MAX_CHARACTERS = 48_000;

const waiting: (() => void)[] = [];
let characters = 0;

function startBatch(): void {
  characters = 0;
  for (const start of waiting.splice(0)) start();
}

/** Waits until a batch is full, or until the bundler has handed over all the modules that it has ready. */
export function joinBatch(code = ''): Promise<void> {
  return new Promise((start) => {
    waiting.push(start);
    characters += code.length;
    if (waiting.length === 1) setImmediate(startBatch);
    if (waiting.length === MAX_MODULES || characters >= MAX_CHARACTERS) startBatch();
  });
}
