import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const PLAIN_FILES = {
  'mime-db': 'mime-db/db.json',
  'world-countries': 'world-countries/countries.json',
  'emojibase-data': 'emojibase-data/en/data.json',
};
export const PLAIN_NAMES = Object.keys(PLAIN_FILES);

/** A fresh copy each time, so that no writer can save work on a repeated object. */
export function plain(name) {
  return JSON.parse(readFileSync(createRequire(import.meta.url).resolve(PLAIN_FILES[name]), 'utf8'));
}

/** 100 bytes of JSON. */
export function small() {
  return { user: { id: 4217, name: 'Ada' }, path: '/docs/start', theme: 'dark', flags: ['beta'], unread: 1300 };
}

const dateOf = (i) => new Date(Date.UTC(2024, 0, 1) + i * 86_461_001);

export function rich(rows = 5000) {
  return Array.from({ length: rows }, (_, i) => ({
    id: i,
    name: `Row ${i}`,
    created: dateOf(i),
    tags: new Set(['all', `tag-${i % 20}`]),
    scores: new Map([
      ['speed', i % 100],
      ['size', i % 7],
    ]),
    total: BigInt(i) * 1_000_000_007n,
  }));
}

/** Mostly plain, with a few rich leaves: a Date in every country, and a Set in every tenth. */
export function mixed() {
  const countries = plain('world-countries');
  countries.forEach((country, i) => {
    country.updated = dateOf(i);
    if (i % 10 === 0) country.borders = new Set(country.borders);
  });
  return { countries, session: new Map([['user', 4217n]]) };
}

/** Data at a multiple of its size. */
export const SCALED = {
  plain: (scale) => Array.from({ length: scale }, () => PLAIN_NAMES.map(plain)),
  rich: (scale) => rich(5000 * scale),
};
