// Carries the reason and path of a refused value out of a walk.
import { SerializeError, isTypeError, pathStep } from './error.ts';

/** Why a value is refused. It gathers its path on the way out of a walk, so that a walk without faults keeps none. */
export class Refusal extends TypeError {
  path = '';
}

/** Adds a step to the front of a refusal's path. Errors from users' code pass as they are. */
export function within(error: unknown, step: string): unknown {
  if (error instanceof Refusal) error.path = step + error.path;
  return error;
}

/** The step to the key or the value of a Map's entry. */
export function entryStep(key: unknown, index: number, atKey: boolean): string {
  const spelled = !atKey && (typeof key === 'string' || Number.isFinite(key));
  return spelled ? `.get(${JSON.stringify(key)})` : `.${atKey ? 'keys' : 'values'}()${pathStep(index)}`;
}

/** Runs a writer, and turns its refusal into the public error. */
export function reportingRefusal<Result>(write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw error instanceof Refusal ? new SerializeError(error.message, error.path) : error;
  }
}

/** Reads a built-in, and refuses one that only looks like it, such as a Proxy that does not pass its methods on. */
export function readBuiltIn<Value, Result>(
  value: Value,
  type: string,
  read: (value: Value, type: string) => Result,
): Result {
  try {
    return read(value, type);
  } catch (error) {
    throw isTypeError(error) ? new Refusal(`Cannot serialize ${type}: ${error.message}`) : error;
  }
}
