// The error for stored text that cannot be read.

/** Stored text that cannot be read. */
export class ParseError extends SyntaxError {
  override name = 'ParseError';
  /** Where in the text the fault is, in UTF-16 units. */
  readonly offset: number | undefined;
  /** For well-formed JSON, the way from the root to the faulty value. */
  readonly path: string | undefined;

  constructor(reason: string, place: number | string) {
    const isOffset = typeof place === 'number';
    super(isOffset ? `${reason} (at offset ${place})` : place ? `${reason} (at ${shorten(place)})` : reason);
    this.offset = isOffset ? place : undefined;
    this.path = isOffset ? undefined : place;
  }
}

function shorten(path: string): string {
  return path.length > 200 ? `${path.slice(0, 100)}...${path.slice(-100)}` : path;
}
