// Makes credentials unreadable in messages and code frames, which end up in logs. Lengths stay, and so do columns.
import { looksSecret, PLAIN_CREDENTIALS } from './credentials.ts';

const mask = (text: string): string => text.replace(/[^\r\n]/g, '*');

export const maskCredentials = (text: string): string => text.replace(PLAIN_CREDENTIALS, mask);

/** A shorter part of a secret tells nothing, and is in much else too. */
const MIN_PART_LENGTH = 4;

/** Masks plain credentials, and each line of the `secrets`. */
export function maskSecrets(text: string, secrets: string[]): string {
  const parts = secrets.flatMap((secret) => secret.split(/[\r\n]+/)).filter(({ length }) => length >= MIN_PART_LENGTH);
  parts.sort((a, b) => b.length - a.length);
  return maskCredentials(parts.reduce((rest, part) => rest.replaceAll(part, mask(part)), text));
}

const STRING = /(?<!\w)(['"`])((?:\\.|(?!\1)[^\\])*)\1/g;

/**
 * Masks the strings of a line of source that are a part of one of the `secrets`, or look secret though they may not ship.
 * `masksAll` leaves only keys: a secret may be spelled in another way than it ships, and others tend to stand beside it.
 */
export function maskLine(line: string, secrets: string[], masksAll: boolean): string {
  const masked = line.replace(STRING, (all, quote: string, text: string, at: number) => {
    const before = line.slice(Math.max(at - 120, 0), at);
    const isKey = /^\s*:/.test(line.slice(at + all.length, at + all.length + 20)) && !/\?\s*$/.test(before);
    // The names since the last comma, as in `secret: env.SESSION ?? '…'`.
    const names = /[^,;{]*$/.exec(before)![0].match(/[\w$-]+/g) ?? [];
    const isSecret =
      masksAll ||
      (text.length >= MIN_PART_LENGTH && secrets.some((secret) => secret.includes(text))) ||
      ['', ...names].some((name) => looksSecret([name], text));
    return isSecret && !isKey ? quote + mask(text) + quote : all;
  });
  return maskSecrets(masked, secrets);
}
