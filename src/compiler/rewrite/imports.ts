// Rewrites a module's imports of this package.
import type { ImportDeclaration } from 'acorn';
import type { CallSite } from '../sites/find.ts';
import { PACKAGE, REPLACED } from '../sites/formats.ts';
import { readsOf, type Module } from '../parse/module.ts';
import { exposureOf } from '../analysis/exposure.ts';
import type { Editor } from './editor.ts';
import { typeUsesOf } from './type-check.ts';

/** Drops our imports where folding made them needless, and imports the helpers. */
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
    if (isOurs && isSpentImport(editor, node) && !editor.keepsTypes) {
      output.update(node.start, node.end, helperImport || (separates(module, node) ? ';' : ''));
    } else {
      const entry = replace ? REPLACED.get(String(source.value)) : undefined;
      if (entry) output.update(source.start, source.end, `"${entry}"`);
      if (isOurs) output.appendRight(node.start, helperImport + (editor.keepsTypes ? typeUsesOf(module, node) : ''));
    }
    if (isOurs) helperImport = '';
  }
  if (!helperImport) return;

  // A file whose only sites are portable ones may not import this package, or anything.
  const first = module.program.body.find((node) => !(node.type === 'ExpressionStatement' && node.directive))!;
  const required = `const { ${names.replaceAll(' as ', ': ')} } = require("${PACKAGE}/internal");`;
  output.prependLeft(first.start, isCommonJs(module) ? required : helperImport);
}

function isCommonJs(module: Module): boolean {
  if (module.program.body.some(({ type }) => /^(Import|Export)/.test(type))) return false;
  return module.file.endsWith('.cjs') || module.globalUses.some(({ name }) => /^(require|module|exports)$/.test(name));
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
