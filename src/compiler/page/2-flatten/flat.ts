// Rolldown's flat program, parsed: a `Module` for each source file, all in one scope.
import { decode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { OutputChunk } from 'rolldown';
import type { Declared } from '../../analysis/code.ts';
import type { Context } from '../../context.ts';
import { countUpTo } from '../../messages/lines.ts';
import { importOf } from '../../modules/exports.ts';
import { fileOf } from '../../modules/paths.ts';
import { keyOf, type Node } from '../../parse/ast.ts';
import { entryOf, memo } from '../../parse/memo.ts';
import { Module, type Variable } from '../../parse/module.ts';
import { syntaxOf } from '../../parse/syntax.ts';
import type { External } from '../bundler/imports.ts';
import { probesIn, RUNTIME } from '../bundler/output.ts';
import { Namespaces } from './namespaces.ts';

/** By file and text. Rolldown writes a file alike in most programs, so what is known of it is found out once. */
const parsedModules = memo<[generation: object], Map<string, Map<string, Module>>>(() => new Map());

/** Rolldown leaves JSX and decorators as they are, and a function that has them cannot be parsed late. */
const MAY_BE_EXTENDED = /<\/|\/>|@(?!__)[\w$(]|\baccessor /;

export class Flat {
  /** In the order in which they run. */
  readonly modules: Module[] = [];
  /** The files that it was made from. */
  readonly files: string[];
  readonly namespaces: Namespaces;
  /** The imports of packages that are there for their effects alone. */
  readonly effectImports: External[];
  /** The namespace of each import that was asked for. */
  readonly imported: (Declared | undefined)[];
  readonly #externals: Map<string, External>;
  readonly #names = new Map<string, Declared>();
  /** The offset in the whole output at which each module starts. */
  readonly #starts = new Map<Module, number>();
  readonly #exposed = new Map<string, Map<string, Node>>();
  readonly #output: { code: string; mappings: string };
  #map: { lineStarts: number[]; lines: SourceMapSegment[][] } | undefined;

  constructor({ project }: Context, chunk: OutputChunk, externals: Map<string, External>, files: string[]) {
    const { code } = chunk;
    this.files = files;
    this.#externals = externals;
    this.#output = { code, mappings: chunk.map?.mappings ?? '' };
    const parse = (file: string, text: string): Module => {
      const byText = entryOf(parsedModules(project.generation), file, () => new Map<string, Module>());
      const module = entryOf(
        byText,
        text,
        () =>
          new Module(project.label(file), {
            ...syntaxOf('flat.js', text, { maySkim: !MAY_BE_EXTENDED.test(text) }),
            file,
          }),
      );
      for (const [name, variable] of module.topLevel) this.#names.set(name, { module, variable });
      return module;
    };

    let [cursor, first] = [0, code.length];
    let entry: Module | undefined;
    let runtime: Module | undefined;
    for (const [id, { code: text }] of Object.entries(chunk.modules)) {
      if (!text) continue;
      cursor = code.indexOf(text, cursor);
      first = Math.min(first, cursor);
      const module = parse(id.startsWith('\0') ? id : fileOf(id), text);
      if (id === RUNTIME) runtime = module;
      else if (id.startsWith('\0')) entry = module;
      else this.modules.push(module);
      this.#starts.set(module, cursor);
      cursor += text.length;
    }
    const head = parse('\0imports', code.slice(0, first));
    this.#starts.set(head, 0);
    this.effectImports = head.program.body.flatMap((node) =>
      node.type === 'ImportDeclaration' && node.specifiers.length === 0
        ? (externals.get(String(node.source.value)) ?? [])
        : [],
    );
    this.namespaces = new Namespaces(this, runtime);
    this.imported = entry ? probesIn(entry).map((node) => this.at(node)) : [];
    for (const module of this.modules) {
      const [object] = module.code.includes('Probe__') ? probesIn(module) : [];
      const members = object?.type === 'ObjectExpression' ? object.properties : [];
      const entries = members.flatMap((each) =>
        each.type === 'Property' ? [[keyOf(each)!, each.value] as const] : [],
      );
      if (object) this.#exposed.set(module.file, new Map(entries));
    }
  }

  has(module: Module): boolean {
    return this.#starts.has(module) || this.namespaces.made(module);
  }

  /** What a top-level name stands for. */
  lookUp(name: string): Declared | undefined {
    const declared = this.#names.get(name);
    return declared && this.namespaces.standInFor(declared);
  }

  /** What Rolldown has linked a name to: a variable, or a member of a namespace that it could not see into. */
  at(node: Node): Declared | undefined {
    if (node.type !== 'MemberExpression') return node.type === 'Identifier' ? this.lookUp(node.name) : undefined;
    const holder = this.at(node.object);
    return holder && this.namespaces.memberOf(holder, keyOf(node)!);
  }

  isExposed(file: string): boolean {
    return this.#exposed.has(file);
  }

  /** What a top-level name in the source of an exposed file stands for. */
  exposedAs(file: string, name: string): Declared | undefined {
    const node = this.#exposed.get(file)?.get(name);
    return node && this.at(node);
  }

  /** Where an import of the flat program leads. */
  externalOf(variable: Variable): External | undefined {
    return this.namespaces.externalOf(variable) ?? this.#externals.get(importOf(variable)?.specifier ?? '');
  }

  /** The line and column in the source file, both from 0, of the first part of a node that came from there. */
  sourcePositionOf(module: Module, { start, end }: Node): [line: number, column: number] | undefined {
    const base = this.#starts.get(module);
    if (base === undefined) return undefined;
    const { code, mappings } = this.#output;
    const { lineStarts, lines } = (this.#map ??= { lineStarts: lineStartsOf(code), lines: decode(mappings) });
    for (let line = countUpTo(lineStarts, base + start) - 1; lineStarts[line] < base + end; line++) {
      const segment = lines[line]?.find(
        ([column, source]) => lineStarts[line] + column >= base + start && source !== undefined,
      );
      if (segment && lineStarts[line] + segment[0] < base + end) return [segment[2]!, segment[3]!];
    }
    return undefined;
  }
}

export function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), ({ index, 0: end }) => index + end.length)];
}
