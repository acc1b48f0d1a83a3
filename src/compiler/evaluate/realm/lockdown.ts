// Freezes the realm's built-ins, and opens its one entry point.
import { HOST, RUN, type UnitFunction } from '../protocol.ts';
import { installGuards } from './guards.ts';
import { descriptorOf, freeze, ownKeys, prototypeOf } from './originals.ts';
import { guardShared } from './shared-guards.ts';
import { builtIns, isBuiltIn } from './shared.ts';
import { installUrl } from './url.ts';

function freezeAll(value: unknown): void {
  if (Object(value) !== value || value === globalThis || isBuiltIn(value)) return;
  builtIns.add(freeze(value as object));
  freezeAll(prototypeOf(value));
  for (const key of ownKeys(value as object)) {
    const property = descriptorOf(value, key)!;
    [property.value, property.get, property.set].forEach(freezeAll);
  }
}

/** Prototypes that no global leads to. */
function hiddenBuiltIns(): unknown[] {
  const iterator = [].values() as unknown as Record<string, ((callback: unknown) => object) | undefined>;
  const samples = [
    ...[iterator, ''[Symbol.iterator](), new Map().keys(), new Set().keys(), ''.matchAll(/(?:)/g)],
    ...[function* () {}, async function () {}, async function* () {}, iterator.map?.(String) ?? {}],
  ];
  return samples.map((sample) => Object.getPrototypeOf(sample) as unknown);
}

/** Sets what the child process calls for each job. */
export function serve(run: (job: string, code: UnitFunction[]) => string): void {
  Object.defineProperty(globalThis, RUN, { value: run });
}

// Every evaluation shares this realm, and one cannot affect the next because all that they share is frozen.
installUrl();
Reflect.deleteProperty(globalThis, HOST);
installGuards();
guardShared();
hiddenBuiltIns().forEach(freezeAll);
for (const name of Object.getOwnPropertyNames(globalThis)) freezeAll(globalThis[name as keyof typeof globalThis]);
