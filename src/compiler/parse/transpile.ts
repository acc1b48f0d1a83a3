// Has Oxc strip a script's types and lower its syntax.
import { stripVTControlCharacters } from 'node:util';
import { oxc } from './oxc.ts';

export interface Transpiled {
  code: string;
  problems: string[];
}

/** Strips a script's types and lowers it to `target`. For a module's own code, `Module` has a method that knows more. */
export function transpile(
  script: string,
  hasTypes: boolean,
  target?: string | string[],
  useDefineForClassFields = true,
): Transpiled {
  const { code, errors, warnings } = oxc().transformSync(hasTypes ? 'text.ts' : 'text.js', script, {
    sourceType: 'script',
    target,
    tsconfig: { compilerOptions: { useDefineForClassFields } },
  });
  return { code, problems: [...errors, ...warnings].map(({ message }) => firstSentenceOf(message)) };
}

/** A message comes with a code before it, and a frame of a file that the user has never seen after it. */
function firstSentenceOf(message: string): string {
  return stripVTControlCharacters(message).replace(/^\[\w+\] |\n[^]*/g, '');
}
