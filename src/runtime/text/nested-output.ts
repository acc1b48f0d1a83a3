// Adds brackets, commas and indentation to an output.
import { Refusal } from '../refusal.ts';
import { isPolluted } from '../values/holes.ts';
import { MAX_DEPTH, Output } from './output.ts';
import { RepeatLimit } from './repeats.ts';

/** A text of values inside one another, between brackets and with indentation. */
export class NestedOutput extends Output {
  /** One level of indentation. */
  protected readonly unit: string;
  /** What precedes a member at the current depth. */
  protected lineStart: string;
  /** The values being written. `undefined` for a level that stands for no value of the user's. */
  protected readonly ancestors: unknown[] = [];
  protected readonly repeatLimit = new RepeatLimit();
  protected readonly polluted = isPolluted();

  constructor(unit: string, lineBreak: string) {
    super();
    this.unit = unit;
    this.lineStart = unit && lineBreak;
  }

  /** Starts on the members of `value`, unless it lies too deep or repeats too often. */
  protected enter(value: unknown): void {
    if (this.ancestors.push(value) > MAX_DEPTH) throw new Refusal(`Nesting is deeper than ${MAX_DEPTH} levels`);
    this.repeatLimit.count(value);
  }

  protected leave(): void {
    this.ancestors.pop();
  }

  /** Indents one level more. Returns what `close` needs. */
  protected open(bracket: string): string {
    const outer = this.lineStart;
    if (this.unit) this.lineStart += this.unit;
    this.tail += bracket;
    return outer;
  }

  protected nextMember(isFirst: boolean): void {
    this.settle();
    if (!isFirst) this.tail += ',';
    if (this.unit) this.tail += this.lineStart;
  }

  protected close(bracket: string, outer: string, isEmpty: boolean): void {
    this.lineStart = outer;
    this.tail += isEmpty || !outer ? bracket : outer + bracket;
  }
}
