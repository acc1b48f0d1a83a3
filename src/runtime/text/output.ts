// Gathers a format's text, within its limits.
import { Refusal } from '../refusal.ts';

/** Levels of nesting that are written and read: well within the stack of every engine. */
export const MAX_DEPTH = 1500;
/** A small graph of shared objects can stand for more text than memory holds. */
const MAX_LENGTH = 2 ** 28;
const CHUNK = 8192;

/** A text that is built by appending to `tail` and calling `settle` now and then. */
export class Output {
  tail = '';
  private head = '';
  /** Kept only so that no bundler drops the read in `settle`. */
  protected lastRead = 0;

  /** Refuses a text that is too long with `coming` more characters. */
  expect(coming: number): void {
    if (this.head.length + coming > MAX_LENGTH) throw new Refusal(`The text is longer than ${MAX_LENGTH} characters`);
  }

  settle(): void {
    if (this.tail.length < CHUNK) return;
    this.expect(this.tail.length);
    // Reading a string makes the engine join its pieces, which then die young and cost the collector nothing.
    this.lastRead = this.tail.charCodeAt(0);
    this.head += this.tail;
    this.tail = '';
  }

  finish(): string {
    return this.head + this.tail;
  }
}
