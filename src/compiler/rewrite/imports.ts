import type { ImportDeclaration } from 'acorn';
import type { CallSite } from '../sites/find.ts';
import { PACKAGE, REPLACED } from '../sites/formats.ts';
import { readsOf, type Module } from '../source/module.ts';
import { exposureOf } from '../source/outside-access.ts';
import type { Editor } from './editor.ts';
import { typeUsesOf } from './type-check.ts';

/** Drops the imports that folding made needless, keeps the effects of the rest, and imports the helpers. */
export function rewriteImports(editor: Editor, sites: CallSite[], replace: boolean): void {
  const { module, output, helpers } = editor;
  const ours = new Set(sites.map((site) => site.source));
  const names = Array.from(helpers, ([name, local]) => `${name} as ${local}`).join(', ');
  // It goes beside our own import: after any directive or shebang, and on a line that is there already.
  let helperImport = names && `import { ${names} } from "${PACKAGE}/internal";`;

  for (const node of module.program.body) {
    if (!('source' in node) || !node.source) continue;
    const { source } = node;
    const isOurs = node.type === 'ImportDeclaration' && ours.has(node);
    const isSpent = node.type === 'ImportDeclaration' && isSpentImport(editor, node);
    if (isOurs && isSpent && !editor.keepsTypes) {
      output.update(node.start, node.end, helperImport || (separates(module, node) ? ';' : ''));
    } else {
      const entry = replace ? REPLACED.get(String(source.value)) : undefined;
      if (entry) output.update(source.start, source.end, `"${entry}"`);
      if (isOurs) output.appendRight(node.start, helperImport + (editor.keepsTypes ? typeUsesOf(module, node) : ''));
      // TypeScript drops an import whose names are unused, and its side effects with it.
      else if (isSpent && !/\.[cm]?jsx?$/.test(module.file)) {
        output.appendRight(node.start, `import ${module.code.slice(source.start, node.end).replace(/;?$/, ';')} `);
      }
    }
    if (isOurs) helperImport = '';
  }
}

/** Whether removing a statement could join its neighbours, or make a directive of a string after it. */
function separates({ program: { body }, code }: Module, node: ImportDeclaration): boolean {
  const index = body.indexOf(node);
  const [previous, next] = [body[index - 1], body[index + 1]];
  return (
    (previous !== undefined && code[previous.end - 1] !== ';') || (next !== undefined && /['"]/.test(code[next.start]))
  );
}

/** Whether an import was used, and every use is gone. */
function isSpentImport(editor: Editor, node: ImportDeclaration): boolean {
  const { module } = editor;
  const variables = module.declaredBy(node);
  const reads = variables.flatMap(readsOf);
  if (reads.length === 0 || !reads.every((read) => editor.isGone(read))) return false;
  if (variables.some((variable) => exposureOf(module, variable)?.by === 'eval')) return false;
  if (!module.blocks) return true;
  const markup = module.blocks.reduceRight(
    (text, { start, end }) => text.slice(0, start) + text.slice(end),
    module.code,
  );
  return variables.every(({ name }) => !markup.includes(name));
}
