// Writes data as source text for generated code.
import { Generated } from '../page/1-entries/marking.ts';

/**
 * A string literal that later steps leave alone: it cannot close a component's `<script>`, and plugins that replace
 * text such as `process.env.X` without parsing do not find it.
 */
export function stringLiteral(text: string): string {
  return JSON.stringify(text)
    .replace(/<(?=\/|!--)/g, '\\x3C')
    .replace(/(?<=process|import)\.(?=env|meta)/g, '\\x2E')
    .replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

/** Writes strings, numbers, arrays and records as JavaScript. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return stringLiteral(value);
  if (value instanceof Generated) return value.text;
  if (Array.isArray(value)) return `[${value.map(literal).join(',')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const defined = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${defined.map(([key, member]) => `${key === '__proto__' ? '["__proto__"]' : stringLiteral(key)}:${literal(member)}`).join(',')}}`;
}
