// The `stringify` of `/json`.
import { reportingRefusal } from '../refusal.ts';
import { indentUnit } from '../text/indent.ts';
import { Resolver, isOmitted } from './resolver.ts';
import { Writer } from './writer.ts';

type Space = string | number | null;

/** `JSON.stringify`, with a `{ __type__, __value__ }` tag for each value that JSON would lose. */
export function stringify(value: unknown, space?: Space): string {
  return write(value, space, new Resolver()) as string;
}

/**
 * The text of `stringify`, and whether registering a type could change it.
 * That can be so without a tag in the text: an Error or an instance of a class has none until it is registered.
 */
export function stringifyForFold(value: unknown, space?: Space): { text: string | undefined; usesRegistry: boolean } {
  const resolver = new Resolver();
  return { text: write(value, space, resolver), usesRegistry: resolver.usedRegistry };
}

function write(value: unknown, space: Space | undefined, resolver: Resolver): string | undefined {
  return reportingRefusal(() => {
    const resolved = resolver.resolve(value, '');
    if (isOmitted(resolved)) return undefined;
    const writer = new Writer(resolver, indentUnit(space));
    writer.value(resolved, value);
    return writer.finish();
  });
}
