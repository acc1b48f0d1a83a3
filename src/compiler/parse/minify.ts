// Minifies a script with Oxc.
import { oxc } from './oxc.ts';

/** Uses no syntax newer than `target`. `keepsNames` leaves functions and classes theirs. Throws with Oxc's complaint. */
export function minify(script: string, target: string | string[], keepsNames = false): string {
  const keepNames = { function: keepsNames, class: keepsNames };
  const { code, errors } = oxc().minifySync('function.js', script, {
    compress: { target, sequences: keepsNames, keepNames },
    mangle: { keepNames },
  });
  if (errors.length > 0) throw new Error(errors[0].message);
  return code;
}
