// The type for Temporal's objects.
import type { Type } from '../serialize/recipe.ts';
import { written } from './parts.ts';

const TAG = /^Temporal\.(Instant|Duration|ZonedDateTime|Plain(Date|Time|DateTime|YearMonth|MonthDay))$/;

/**
 * The constructor's arguments, for the types whose text says less. That of a Duration balances its fractions of a
 * second, and that of a ZonedDateTime is refused where the page's rules for the zone differ.
 */
const FIELDS: Record<string, string[] | undefined> = {
  'Temporal.Duration': [
    'years',
    'months',
    'weeks',
    'days',
    'hours',
    'minutes',
    'seconds',
    'milliseconds',
    'microseconds',
    'nanoseconds',
  ],
  'Temporal.ZonedDateTime': ['epochNanoseconds', 'timeZoneId', 'calendarId'],
};

/** The name of a Temporal object's class, in the engine's implementation or a polyfill's. */
function classOf(value: unknown): string | undefined {
  const tag: unknown = typeof value === 'object' && value && Reflect.get(value, Symbol.toStringTag);
  return typeof tag === 'string' && TAG.test(tag) ? tag : undefined;
}

/** Writes the eight Temporal types. The page needs a global `Temporal`. */
export const temporal: Type = {
  is: (value) => classOf(value) !== undefined,

  recipe(value) {
    const name = classOf(value)!;
    const fields = FIELDS[name];
    if (!fields) return [[`${name}.from(`, written(String(value)), ')']];
    const args = fields.flatMap((field) => [',', written(Reflect.get(value as object, field))]).slice(1);
    return [[`new ${name}(`, ...args, ')']];
  },
};
