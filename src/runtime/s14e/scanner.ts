// Splits an `/s14e` document into its fields.
import { ParseError } from '../parse-error.ts';
import { BASE, SPACE, bigFromDigits, digitValue } from './digits.ts';

const FLOAT_TEXT = /^(?:NaN|-?(?:Infinity|\d+(?:\.\d+)?(?:e[+-]?\d+)?))$/;

/** Reads the fields of a document: digits, numbers and runs of text. */
export class Scanner {
  readonly text: string;
  at: number;
  /** Said before the reason of each fault. */
  context = '';

  constructor(text: string, at: number) {
    this.text = text;
    this.at = at;
  }

  fail(reason: string, offset: number): never {
    throw new ParseError(this.context + reason, offset);
  }

  private unexpected(offset: number): never {
    if (offset >= this.text.length) this.fail('The text is cut off', this.text.length);
    this.fail(`Expected a digit, found ${JSON.stringify(this.text[offset])}`, offset);
  }

  digit(): number {
    const digit = digitValue(this.text.charCodeAt(this.at));
    if (digit < 0) this.unexpected(this.at);
    this.at++;
    return digit;
  }

  long(): number {
    const start = this.at;
    let number = this.digit();
    for (let unit = BASE; this.text.charCodeAt(this.at) !== SPACE; unit *= BASE) number += this.digit() * unit;
    this.at++;
    if (!(number <= Number.MAX_SAFE_INTEGER)) this.fail('A number is too large', start);
    return number;
  }

  bigint(): bigint {
    const start = this.at;
    do this.digit();
    while (this.text.charCodeAt(this.at) !== SPACE);
    return bigFromDigits(this.text, start, this.at++);
  }

  float(): number {
    const text = this.take(this.long());
    if (!FLOAT_TEXT.test(text)) this.fail('Expected the text of a number', this.at - text.length);
    return Number(text);
  }

  /** Every character and every value takes room, so a false length or count shows before anything is built for it. */
  need(count: number): void {
    const left = this.text.length - this.at;
    if (count > left) this.fail(`The text is cut off or a length is false: ${count} needed, ${left} left`, this.at);
  }

  take(length: number): string {
    this.need(length);
    return this.text.slice(this.at, (this.at += length));
  }

  /** Nothing but line ends may follow the value. */
  end(): void {
    if (/[^\r\n]/.test(this.text.slice(this.at))) this.fail('Unexpected text after the value', this.at);
  }
}
