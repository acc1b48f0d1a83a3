// Stops a text that shared objects make grow out of all proportion.
import { Refusal } from '../refusal.ts';

const MAX_REPEATS = 5_000_000;
/** A text with fewer objects than this is not watched, and pays nothing. */
const UNWATCHED_OBJECTS = 100_000;
/** A graph that expands exponentially is small, so the latest objects are enough to see it. */
const MAX_REMEMBERED = 10_000;

/** Stops a small graph of shared objects long before its text is too long, and never limits data without repeats. */
export class RepeatLimit {
  private objects = 0;
  private repeats = 0;
  private recent: Set<object> | undefined;

  /** Called each time that `value` is written out. */
  count(value: unknown): void {
    if (typeof value !== 'object' || value === null || ++this.objects <= UNWATCHED_OBJECTS) return;
    if (!this.recent || this.recent.size >= MAX_REMEMBERED) this.recent = new Set();
    if (!this.recent.has(value)) this.recent.add(value);
    else if (++this.repeats > MAX_REPEATS) throw new Refusal(`Shared objects repeat more than ${MAX_REPEATS} times`);
  }
}
