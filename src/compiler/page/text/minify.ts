/** Minifies a script without using syntax newer than `target`. Throws with the minifier's complaint. */
export async function minify(script: string, target: string | string[]): Promise<string> {
  const { minifySync } = await import('rolldown/utils');
  const { code, errors } = minifySync('function.js', script, { compress: { target, sequences: false }, mangle: true });
  if (errors.length > 0) throw new Error(errors[0].message);
  return code;
}
