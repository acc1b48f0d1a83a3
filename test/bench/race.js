import { inTurns } from './turns.js';

const ROUNDS = 15;
const WARM_UP_MS = 200;
/** Long enough that a sample pays for most of its own garbage. */
const SAMPLE_MS = 40;

/** Exported so that no read of a result is dead code. */
export let checksum = 0;

/** Reading a character makes the engine join a string that is still in pieces. */
export function flatten(result) {
  if (typeof result === 'string') checksum ^= result.charCodeAt(result.length >> 1);
}

function msPerCall(run, calls) {
  const start = performance.now();
  for (let call = 0; call < calls; call++) flatten(run());
  return (performance.now() - start) / calls;
}

function callsPerSample(run) {
  const end = performance.now() + WARM_UP_MS;
  let calls = 1;
  do calls = Math.ceil(SAMPLE_MS / msPerCall(run, Math.ceil(calls / 2)));
  while (performance.now() < end);
  return calls;
}

/** The median milliseconds of one call, for each of these functions. */
export function race(contenders) {
  const names = Object.keys(contenders);
  const calls = Object.fromEntries(names.map((name) => [name, callsPerSample(contenders[name])]));
  const medians = inTurns(ROUNDS, names, (name) => ({ ms: msPerCall(contenders[name], calls[name]) }));
  return Object.fromEntries(names.map((name) => [name, medians[name].ms]));
}
