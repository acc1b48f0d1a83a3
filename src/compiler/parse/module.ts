// The parsed source file that every later phase works on.
import type { Comment, Program } from 'acorn';
import type { Reference } from 'eslint-scope';
import type { Identifier, Node } from './ast.ts';
import { declarationsFor } from './auto-imports.ts';
import type { Scripts } from './component.ts';
import { eraseTypes, nameDefaultExport, type SharedNames } from './erase-types.ts';
import { countUpTo, createLocator, type Position } from '../messages/lines.ts';
import { attachMarkup } from './markup/attach.ts';
import type { Markup } from './markup/markup.ts';
import { isTypeScript, type Parsed } from './parse.ts';
import { referencesOf, Scopes, type Variable } from './scopes.ts';
import type { Syntax } from './syntax.ts';
import { transpile, type Transpiled } from './transpile.ts';
import { tsconfigOf, type Transpiler } from './tsconfig.ts';

export { referencesOf, type Reference, type Variable };

/** A parsed source file: plain ESTree with parents, scopes and the offsets of the authored text. */
export class Module {
  /** Absolute, with forward slashes and no query. */
  readonly file: string;
  /** The path shown to users. */
  readonly label: string;
  readonly code: string;
  readonly program: Program;
  readonly comments: Comment[];
  /** The `<script>` blocks or the frontmatter, where the file is a Vue, Svelte or Astro component. */
  readonly blocks: Scripts['blocks'] | undefined;
  /** A component's markup. Its expressions that hold calls are in `program`, after the blocks, each as a function. */
  readonly markup: Markup | undefined;
  readonly locate: (offset: number) => Position;
  /** The names that a `declare` in the file gives, those in `declare global` included. */
  readonly ambientNames: Set<string>;
  /** Only where the file has TypeScript or JSX in it. */
  readonly sharedNames: SharedNames | undefined;
  readonly #transpiler: Transpiler | undefined;
  readonly #parsed: Parsed;
  readonly #scopes: Scopes;
  readonly #typeOffsets: number[];
  readonly #fieldOffsets: number[];

  constructor(label: string, { file, code, scripts, language, parsed, isLazy, autoImports, transpiler }: Syntax) {
    this.#transpiler = transpiler;
    this.file = file;
    this.label = label;
    this.code = code;
    this.locate = createLocator(code);
    this.blocks = scripts?.blocks;
    this.#parsed = parsed;
    this.markup = scripts && attachMarkup(parsed, scripts.markup, code, language);
    this.program = parsed.program;
    this.comments = parsed.comments;
    const erased = parsed.isExtended ? eraseTypes(this.program) : undefined;
    this.ambientNames = erased?.ambientNames ?? new Set();
    this.sharedNames = erased?.sharedNames;
    this.#typeOffsets = erased?.typeOffsets ?? [];
    this.#fieldOffsets = erased && isTypeScript(language) ? erased.fieldOffsets : [];
    nameDefaultExport(this.program);
    this.#scopes = new Scopes(this.program, code, isLazy);
    const implied = autoImports ? declarationsFor(this.#undeclaredUses(), autoImports) : [];
    if (implied.length > 0) {
      // After any directives, which are only such at the start.
      const first = this.program.body.findIndex((statement) => !('directive' in statement && statement.directive));
      this.program.body.splice(first, 0, ...implied);
      this.#scopes = new Scopes(this.program, code, false);
    }
  }

  /** Whether a skipped function body has failed to parse, as one with types does. The file must then be parsed again. */
  get isMisread(): boolean {
    return this.#parsed.isMisread?.() ?? false;
  }

  /** What `node` refers to, where it is a use of a name and not a key, label or declaration. */
  referenceAt(node: Node): Reference | undefined {
    return this.#scopes.referenceAt(node);
  }

  variableAt(node: Node): Variable | undefined {
    return this.referenceAt(node)?.resolved ?? undefined;
  }

  isGlobal(node: Node, name?: string): node is Identifier {
    return node.type === 'Identifier' && this.referenceAt(node)?.resolved === null && (name ?? node.name) === node.name;
  }

  /** Uses of names that have no binding in the module. */
  get globalUses(): Identifier[] {
    return this.#scopes.globals().map(identifierOf);
  }

  /** The same for one name, which spares analysing the functions that do not spell it. */
  usesOfGlobal(name: string): Identifier[] {
    return this.#scopes.globals(name).map(identifierOf);
  }

  /** The global uses, without the names that may be props, which a component's template also uses undeclared. */
  #undeclaredUses(): Identifier[] {
    const hasProps = this.markup !== undefined && /\b(defineProps|defineModel|props)\b/.test(this.code);
    const doubtful = new Set(this.globalUses.filter((use) => hasProps && this.isInMarkup(use)).map(({ name }) => name));
    return this.globalUses.filter(({ name }) => !doubtful.has(name));
  }

  get topLevel(): Map<string, Variable> {
    return this.#scopes.topLevel;
  }

  declaredBy(node: Node): Variable[] {
    return this.#scopes.declaredBy(node);
  }

  /** The variable that `name` would mean if it were written at `node`. */
  lookUp(name: string, node: Node): Variable | undefined {
    let scope = null;
    for (let current = node; !scope; current = current.parent) scope = this.#scopes.scopeOf(current);
    while (scope && !scope.set.has(name)) scope = scope.upper;
    return scope?.set.get(name);
  }

  /** Whether the text of `node` must go through `transpile` to mean what it means in the built program. */
  hasTypes(node: Pick<Node, 'start' | 'end'>): boolean {
    return holdsAny(node, this.#typeOffsets) || (holdsAny(node, this.#fieldOffsets) && this.#assignsFields());
  }

  /** Strips the types from a script made of this module's code, as its tsconfig says, and lowers it to `target`. */
  transpile(script: string, hasTypes: boolean, target?: string | string[]): Transpiled {
    return transpile(script, hasTypes, target, !(hasTypes && /\bclass\b/.test(script) && this.#assignsFields()));
  }

  /** The tsconfig files on which the meaning of this module depends. */
  get configFiles(): string[] {
    return this.#fieldOffsets.length > 0 ? tsconfigOf(this.file, this.#transpiler).files : [];
  }

  // Asked each time, as a module can outlive an edit of its tsconfig.
  #assignsFields(): boolean {
    return this.#fieldOffsets.length > 0 && !tsconfigOf(this.file, this.#transpiler).useDefineForClassFields;
  }

  isInMarkup({ start }: Node): boolean {
    return this.markup?.expressions.some((each) => each.start <= start && start < each.end) ?? false;
  }

  textOf({ start, end }: Node): string {
    return this.code.slice(start, end);
  }

  /** `src/a.ts:7` */
  place(node: Node): string {
    return `${this.label}:${this.locate(node.start).line}`;
  }
}

export function identifierOf(reference: Reference): Identifier {
  return reference.identifier as unknown as Identifier;
}

/** The places where a variable's value is read. */
export function readsOf(variable: Variable): Identifier[] {
  return referencesOf(variable)
    .filter((reference) => reference.isRead())
    .map(identifierOf);
}

/** The declarator, function, class or import specifier that first declares a variable; `arguments` has none. */
export function declarationOf(variable: Variable): Node | undefined {
  return variable.defs[0]?.node as Node | undefined;
}

/** The function, block or program that a variable belongs to. */
export function scopeNodeOf(variable: Variable): Node {
  return variable.scope.block as unknown as Node;
}

function holdsAny({ start, end }: Pick<Node, 'start' | 'end'>, offsets: number[]): boolean {
  return countUpTo(offsets, end - 1) > countUpTo(offsets, start - 1);
}
