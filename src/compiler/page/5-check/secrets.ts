// Looks for credentials in all that ships, as value or as code, and in the packages that are not published.
import type { Code } from '../../analysis/code.ts';
import { jsonOf } from '../../analysis/defines.ts';
import { valueOf } from '../../analysis/known-values.ts';
import { isGenerated, isPlainCredential, looksSecret, MIN_SECRET_LENGTH } from '../../messages/credentials.ts';
import type { Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import { isInstalled } from '../../modules/paths.ts';
import { contains, keyOf, type Node } from '../../parse/ast.ts';
import { memo } from '../../parse/memo.ts';
import { declarationOf, Module } from '../../parse/module.ts';
import { syntaxOf } from '../../parse/syntax.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import type { Program } from '../2-flatten/program.ts';
import { markInSource } from '../2-flatten/source-map.ts';
import { usesOf } from '../2-flatten/uses.ts';
import type { Demand } from '../3-slice/demand.ts';
import type { Slice } from '../3-slice/slice.ts';
import { labelOf } from '../4-render/carried.ts';
import { edgeOf } from '../bundler/imports.ts';
import type { Rendered } from '../bundler/package-bundle.ts';
import { secretNameOf, secretsIn, type Definitions, type Secret } from './secret-strings.ts';

type Found = Omit<Secret, 'node'> & { at: Code; file: string; inside?: string };

export async function secretNotes(slice: Slice): Promise<Note[]> {
  const { program } = slice.decisions;
  const found = [...inCode(slice), ...inValues(slice), ...inPackages(slice)].filter(
    ({ at }) => program.sources.markOf(at) !== 'page',
  );
  const publicFiles = found.length > 0 ? await markedImportsOf(program) : new Set();
  return found
    .filter(({ file }) => !publicFiles.has(file))
    .map(({ at, file, name, text, isPlain, inside }) => {
      const subject = `${name ? `\`${name}\`` : 'A string'}${inside ? ` in ${inside}` : name ? '' : ' here'}`;
      const isImported = file.endsWith('.json') || file !== at.module.file;
      return { ...program.sources.noteAt(at, notes.secret(subject, isPlain, isImported)), secret: text };
    });
}

const definitionsOf =
  (program: Program, module: Module): Definitions =>
  (name) =>
    program.declarationAt(module, name)?.declaration.fn;

function inCode({ decisions: { program, folded }, selection }: Slice): Found[] {
  const { defines } = program.context;
  return [...selection.shipped.values()].flatMap(({ module, node: root, uses }) => {
    const isLive = ({ node }: Secret): boolean =>
      ![...uses.dead, ...folded.keys()].some((gone) => contains(gone, node));
    const defined = uses.replacements.flatMap(({ node, text }): Secret | [] => {
      const [name, value] = [module.textOf(node), jsonOf(text)];
      const key = name.split('.').at(-1)!;
      if (typeof value !== 'string') return isPlainCredential(text) ? { node, name, text, isPlain: true } : [];
      const isPlain = isPlainCredential(value);
      return isPlain || (looksSecret([key], value) && !defines.isPublic(key))
        ? { node, name, text: value, isPlain }
        : [];
    });
    const isMarked = program.sources.markOf({ module, node: root }) === 'page';
    return (
      isMarked ? [] : [...secretsIn({ module, node: root }, definitionsOf(program, module)).filter(isLive), ...defined]
    ).map(({ node, ...secret }) => ({
      ...secret,
      at: { module, node },
      file: module.file,
    }));
  });
}

function inValues({ decisions: { program }, selection }: Slice): Found[] {
  const uses = [...selection.substitutes.values()];
  return [...selection.demands].flatMap(([demand, { declaration, keys: start }]) => {
    const { module, variable } = declaration.literal?.at ?? declaration;
    let inputs: Found[] | undefined;
    return stringsOf(demand).flatMap(({ keys: inner, text }): Found | Found[] => {
      const keys = [...start, ...inner];
      const name = keys.length === 0 && declaration.literal ? variable.name.replace(/\$\d+$/, '') : declaration.name;
      const isPlain = isPlainCredential(text);
      // A constant goes by the names of the places that it is put in, too.
      const isUsedAsSecret = (): boolean =>
        keys.length === 0 &&
        uses.some(
          (use) => use.substitute === declaration && secretNameOf(use.node, text, definitionsOf(program, use.module)),
        );
      const place = (): Code => placeOfString(program, { ...declaration, module, variable }, keys);
      if (isPlain || looksSecret([name, ...keys], text) || isUsedAsSecret()) {
        const at = place();
        return { at, file: at.module.file, name: labelOf(name.replace(/_default$/, ''), keys), text, isPlain };
      }
      // `const link = '/export/' + API_KEY` publishes the key under another name.
      inputs ??= secretsBehind(program, declaration);
      const held = inputs.filter((input) => text.includes(input.text));
      return held.length > 0 && program.sources.markOf(place()) !== 'page' ? held : [];
    });
  });
}

/** The strings of a value that are long enough, and those of its keys that no programmer would have chosen. */
function stringsOf({ strings, marks }: Demand): Demand['strings'] {
  const keys = [...marks].flatMap((mark) => /^\d+:"([^"]*)"$/.exec(mark)?.[1] ?? []);
  return [
    ...strings.filter(({ text }) => text.length >= MIN_SECRET_LENGTH),
    ...keys.filter((key) => isPlainCredential(key) || isGenerated(key)).map((text) => ({ keys: [], text })),
  ];
}

/** The secrets in a declaration and in those that it names, to any depth. */
function secretsBehind(program: Program, declaration: Declaration): Found[] {
  const reached = new Set([declaration]);
  const found: Found[] = [];
  for (const { statement, literal } of reached) {
    const code = literal ? { module: literal.at.module, node: declarationOf(literal.at.variable)! } : statement;
    if (!code) continue;
    const { module } = code;
    for (const { node, ...secret } of secretsIn(code, definitionsOf(program, module)))
      found.push({ ...secret, at: { module, node }, file: module.file });
    if (!literal) for (const reference of usesOf(program, code).references) reached.add(reference.declaration);
  }
  return found;
}

/** The property that has a value's member at `keys`, or the nearest place on the way. It may be in another declaration. */
function placeOfString(program: Program, declaration: Declaration, keys: string[]): Code {
  let at: Code = { module: declaration.module, node: declaration.variable.identifiers[0] as Node };
  let value = valueOf(declaration.variable);
  for (let [depth, steps] = [0, 0]; value && steps < 64; steps++) {
    const { module } = at;
    if (program.sources.markOf(at) === 'page') break;
    const other = value.type === 'Identifier' ? program.declarationAt(module, value)?.declaration : undefined;
    const property =
      value.type === 'ObjectExpression'
        ? value.properties.findLast((each) => each.type === 'Property' && keyOf(each) === keys[depth])
        : undefined;
    if (other?.statement)
      [at, value] = [{ module: other.module, node: other.variable.identifiers[0] as Node }, valueOf(other.variable)];
    else if (property?.type === 'Property' && depth++ < keys.length)
      [at, value] = [{ module, node: property }, property.value];
    else value = value.type === 'CallExpression' ? value.arguments[0] : undefined;
  }
  return at;
}

const secretsOfBundled = memo((rendered: Rendered): Secret[] => {
  try {
    const module = new Module('bundled', syntaxOf('bundled.js', rendered.code));
    return secretsIn({ module, node: module.program });
  } catch {
    return isPlainCredential(rendered.code) ? [{ node: undefined as never, text: '', isPlain: true }] : [];
  }
});

/** A published package has no secrets. A private one, and a CommonJS file of the project, may. */
function inPackages({ decisions: { program }, selection, packages }: Slice): Found[] {
  const { project } = program.context;
  const isPrivate = (file: string): boolean => {
    const folder = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
    return !isInstalled(file) || /"private"\s*:\s*true/.test(project.text(`${folder}/package.json`) ?? '');
  };
  const imports = [...selection.declarations].filter(([{ imported }]) => imported);
  return (imports.length > 0 ? packages.bundle!.modules : []).flatMap((rendered) => {
    const file = rendered.file!;
    const [{ source }, { use }] = imports.find(([{ imported }]) => file.includes(imported!.package)) ?? imports[0];
    const secrets = isPrivate(file) ? secretsOfBundled(rendered) : [];
    return secrets.map(({ name, text, isPlain }) => ({
      name,
      inside: project.label(file),
      text,
      isPlain,
      at: use,
      file: source!.file ?? source!.specifier,
    }));
  });
}

/** What the imports lead to that have `@page` before them. */
async function markedImportsOf({ context, modules, sources }: Program): Promise<Set<string>> {
  const files = new Set<string>();
  for (const { file } of modules.filter((each) => sources.hasMarks(each))) {
    const module = file === context.module.file ? context.module : context.project.module(file);
    for (const node of module?.program.body ?? []) {
      if (!('source' in node) || !node.source || markInSource({ module: module!, node }) !== 'page') continue;
      const edge = await edgeOf(context, String(node.source.value), file);
      files.add(typeof edge === 'string' ? edge : (edge.file ?? edge.specifier));
    }
  }
  return files;
}
