// What Rolldown is given of a source file, where that is not just the text on disk.
import MagicString from 'magic-string';
import type { Plugin } from 'rolldown';
import type { Context } from '../../context.ts';
import { importOf } from '../../modules/exports.ts';
import { fileOf } from '../../modules/paths.ts';
import { closest, walk, type Node } from '../../parse/ast.ts';
import { DEFAULT_EXPORT, generatedKind } from '../../parse/erase-types.ts';
import { replaceName } from '../../parse/excerpt.ts';
import { identifierOf, readsOf, referencesOf, type Module } from '../../parse/module.ts';
import { oxc } from '../../parse/oxc.ts';
import { PROBE } from '../bundler/output.ts';

const TYPESCRIPT = /\.([cm]?ts|tsx)$/;

/** `files` gets the tsconfig files that were read. */
export function sourcesPlugin(context: Context, exposed: Module[], files: Set<string>): Plugin {
  const { project } = context;
  const names = exposed.map(
    ({ file }) => new RegExp(`${file.slice(file.lastIndexOf('/') + 1).replace(/\W/g, '\\$&')}$`),
  );
  return {
    name: 'sources',
    load: {
      filter: { id: project.hasAutoImports ? /\.([cm]?[jt]sx?|json)$/ : [TYPESCRIPT, /\.json$/, ...names] },
      handler(id) {
        const file = fileOf(id);
        // Rolldown takes a byte-order mark for part of the JSON.
        if (file.endsWith('.json')) return project.text(file)?.replace(/^\uFEFF/, ' ');
        const own = exposed.find((each) => each.file === file);
        const needsEdits =
          project.hasAutoImports || /\b(namespace|module)\s[^]*\bexport\s+(let|var)\b/.test(project.text(file) ?? '');
        const module = own ?? (needsEdits ? project.module(file) : undefined);
        if (!module) return project.text(file);
        const text = new MagicString(module.code);
        assignNamespaceVariables(module, text);
        const isEdited = text.hasChanged();
        text.append(`\n;${impliedImportsOf(module)}${own ? probeOf(module) : ''}`);
        return {
          code: text.toString(),
          map: isEdited ? text.generateMap({ hires: 'boundary' }).toString() : undefined,
        };
      },
    },
    transform: {
      filter: { id: TYPESCRIPT, code: 'class' },
      handler(code, id) {
        const { useDefineForClassFields, files: configs } = project.tsconfigOf(fileOf(id));
        for (const config of configs) files.add(config);
        if (useDefineForClassFields) return null;
        const settings = {
          jsx: 'preserve',
          sourcemap: true,
          tsconfig: { compilerOptions: { useDefineForClassFields } },
        } as const;
        const result = oxc().transformSync(id, code, settings);
        return result.errors.length > 0 ? null : { code: result.code, map: result.map, moduleType: 'jsx' };
      },
    },
  };
}

/** An object with each top-level name that code can use. An import that is only a type has no value. */
function probeOf(module: Module): string {
  const variables = [...module.topLevel.values()].filter(
    (variable) => variable.name !== DEFAULT_EXPORT && (!importOf(variable) || readsOf(variable).length > 0),
  );
  return `${PROBE}({ ${variables.map(({ name }) => `${JSON.stringify(name)}: ${name}`)} });`;
}

/** The imports that the framework will add. They take up no room in the file. */
function impliedImportsOf(module: Module): string {
  const implied = module.program.body.filter((node) => node.type === 'ImportDeclaration' && node.end === 0);
  return implied
    .flatMap((node) => module.declaredBy(node))
    .map((variable) => {
      const { name, specifier } = importOf(variable)!;
      return `import ${name === '*' ? `* as ${variable.name}` : `{ ${name} as ${variable.name} }`} from ${JSON.stringify(specifier)};`;
    })
    .join('');
}

/** Oxc does not compile `namespace N { export let a }`, so each `a` becomes `N.a` first, as TypeScript has it. */
function assignNamespaceVariables(module: Module, text: MagicString): void {
  if (!TYPESCRIPT.test(module.file)) return;
  walk(module.program, (node) => {
    const declaration = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
    const namespace = declaration && closest(node, (each) => generatedKind(each) === 'namespace');
    if (!namespace || declaration.type !== 'VariableDeclaration' || declaration.kind === 'const') return;
    const [, holder] = /([^\s.]+)\s*$/.exec(module.code.slice(namespace.start, node.parent.start))!;
    text.update(node.start, declaration.declarations[0].start, ';0,');
    for (const { id, init, end } of declaration.declarations) {
      // Its type would be no expression.
      const nameEnd = id.type === 'Identifier' ? id.start + id.name.length : id.end;
      const typeEnd = init ? module.code.lastIndexOf('=', init.start) : end;
      if (id.type === 'Identifier') text.update(id.start, Math.max(typeEnd, nameEnd), `${holder}.${id.name}`);
    }
    for (const variable of module.declaredBy(declaration)) {
      const uses: Node[] = referencesOf(variable).map(identifierOf);
      for (const use of new Set(uses)) {
        if (!declaration.declarations.some(({ id }) => id === use))
          replaceName(text, use, `${holder}.${variable.name}`);
      }
    }
  });
}
