// Keeps large declarations from one job to the next.
import type { UnitFunction } from '../protocol.ts';
import type { Holding } from './holding.ts';

/** A large declaration, kept from one job to the next so that many sites can read it for the price of one. */
export interface Kept {
  code: UnitFunction;
  /** Its functions read through this, which each job points at its own reads. */
  read?: (index: number) => unknown;
  /** Its locked value, which holds for as long as what it read then gives the same. */
  result?: { holding: Holding; reads: Map<number, unknown>; entered: string[] };
}

const MAX_KEPT = 8;
const kept = new Map<number, Kept>();

/** What is kept under `key`, or from now on `code`, where the job brought it along. */
export function keptUnit(key: number, code: UnitFunction | undefined): Kept | undefined {
  const entry = kept.get(key) ?? (code && { code });
  // The map's order is that of last use.
  kept.delete(key);
  if (entry) kept.set(key, entry);
  if (kept.size > MAX_KEPT) kept.delete(kept.keys().next().value!);
  return entry;
}
