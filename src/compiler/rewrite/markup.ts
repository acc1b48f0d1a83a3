// Encodes the edits in a Vue template as HTML entities, where they would end an attribute or an interpolation.
import type MagicString from 'magic-string';
import type { Module } from '../parse/module.ts';

/** After all other edits: keeps what they put in a Vue template from ending its attribute or its `{{ }}`. */
export function encodeMarkup({ markup, code }: Module, output: MagicString): void {
  for (const { start, end, text } of markup?.isEncoded ? markup.expressions : []) {
    // With the delimiters, so that text added at either end comes along.
    const edited = output.slice(start - 1, end + 1).slice(1, -1);
    if (edited === text) continue;
    const encoded = edited.replace(new RegExp(`[&${code[end]}]`, 'g'), (character) => `&#${character.charCodeAt(0)};`);
    output.overwrite(start - 1, end + 1, code[start - 1] + encoded + code[end]);
  }
}
