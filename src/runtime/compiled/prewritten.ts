// The parts of a call's arguments that were written at build time.

/** Stands in a call's argument for a literal that the compiler has written already. Only the writer ever sees it. */
export class Prewritten {
  declare readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export function prewritten(text: string): Prewritten {
  return new Prewritten(text);
}
