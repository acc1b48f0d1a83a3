// Writes what comes before a site's value on the page: packages, functions, values, and then code in its order.
import { escapeCode } from '../../../runtime/function-text/escape.ts';
import { accessorRest, parseMethod, toExpression } from '../../../runtime/function-text/method.ts';
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { isCallable, isClass, keyOf, methodOf, type Node, type NodeOf } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import type { Declaration } from '../2-flatten/declarations.ts';
import { makesFunction, type Statement } from '../2-flatten/statements.ts';
import { aliasKeys, literalIn, withoutHelper } from '../3-slice/literals.ts';
import type { Slot } from '../3-slice/observation.ts';
import { declaredBy } from '../3-slice/reach.ts';
import type { Slice } from '../3-slice/slice.ts';
import { isStatement, type Text } from './code-text.ts';
import { listOf, type Fragment, type Line, type Tags } from './fragments.ts';
import type { Names } from './naming.ts';
import { keyText, ValueWriter } from './values.ts';

export interface Rendering extends Slice {
  names: Names;
  texts: Map<Node, Text>;
  tags: Tags;
}

/** All of the prelude that is the project's own. */
export function projectLines(rendering: Rendering): Line[] {
  const { decisions, selection } = rendering;
  const writer = new PreludeWriter(rendering);
  const values = writer.values();
  const statements = [...selection.statements];
  const functions = statements.filter(makesFunction).flatMap((statement) => writer.statement(statement));
  const code = statements
    .filter((each) => !makesFunction(each))
    .sort(decisions.program.inOrder)
    .flatMap((statement) => writer.statement(statement));
  return [...functions, ...writer.shared, ...values, ...code];
}

class PreludeWriter {
  readonly #rendering: Rendering;
  readonly #values: ValueWriter;
  /** The slots of what ships as a value: declarations, and members of literals. */
  readonly #slots = new Map<Declaration | Node, Slot>();
  readonly #byStatement = new Map<Statement, Declaration[]>();

  constructor(rendering: Rendering) {
    const { decisions, selection, names, tags } = rendering;
    const { observation } = decisions;
    this.#rendering = rendering;
    for (const { declaration, holder, keys } of selection.demands.values())
      this.#slots.set(holder, observation.slotOf(declaration, keys)!);
    for (const declaration of selection.declarations.keys()) {
      if (declaration.statement && !this.#slots.has(declaration))
        entryOf(this.#byStatement, declaration.statement, () => []).push(declaration);
    }
    const roots = Array.from(this.#slots, ([holder, slot]) => ({
      slot,
      name: 'variable' in holder && !holder.isReassigned ? names.of(holder) : undefined,
    }));
    const nameOf = (each: Declaration): string => names.of(each);
    this.#values = new ValueWriter(
      { observation, marks: selection.marks, tags, nameOf, textOf: ({ node }) => this.#textOf(node) },
      roots,
    );
  }

  /** The objects that are held twice. Complete once all else is written. */
  get shared(): Line[] {
    return this.#values.lines;
  }

  values(): Line[] {
    const { selection, names } = this.#rendering;
    return [...selection.declarations.keys()].flatMap((declaration): Line | [] => {
      const slot = this.#slots.get(declaration);
      const name = names.of(declaration);
      if (!slot) {
        const isScattered = !declaration.statement && !declaration.imported;
        return isScattered ? { keyword: 'var', when: declaration, fragments: [{ text: name, when: declaration }] } : [];
      }
      const value = this.#values.write(slot, names.spelling(declaration));
      // An object that has this very name has been declared by it.
      return value[0].text === name
        ? []
        : this.#declare(declaration, value, declaration.isReassigned ? 'let' : 'const');
    });
  }

  statement(statement: Statement): Line[] {
    const { decisions, texts, names } = this.#rendering;
    const { node } = statement;
    if (isStatement(node) && texts.has(node)) {
      const [declared] = node.type === 'VariableDeclarator' ? declaredBy(decisions.program, statement) : [];
      return [
        {
          when: node,
          label: declared ? names.spelling(declared) : this.#labelOfSetUp(node),
          fragments: [{ text: this.#textOf(node), when: node }],
        },
      ];
    }
    return (this.#byStatement.get(statement) ?? []).map((declaration) => {
      const init = node.type === 'VariableDeclarator' ? node.init : undefined;
      const keys = aliasKeys(declaration)?.map((key) => `[${writeExpression(key)}]`) ?? [];
      const value = declaration.fn
        ? this.#function(declaration)
        : init
          ? this.#expression(declaration, init)
          : [{ text: 'void 0', when: declaration }];
      // A `var` may be read before it is assigned, as in `var E = fill(E || {})`.
      const isVar = !declaration.fn && (node.parent as { kind?: string }).kind === 'var';
      return this.#declare(
        declaration,
        [...value, { text: keys.join(''), when: declaration }],
        isVar ? 'var' : declaration.isReassigned ? 'let' : 'const',
      );
    });
  }

  /** A statement counts towards the first declaration that it names. */
  #labelOfSetUp(node: Node): string | undefined {
    const { selection, names } = this.#rendering;
    const first = selection.shipped
      .get(node)!
      .uses.references.find(({ declaration }) => selection.declarations.has(declaration));
    return first && names.spelling(first.declaration);
  }

  #declare(declaration: Declaration, value: Fragment[], keyword: Line['keyword']): Line {
    const { names } = this.#rendering;
    return {
      keyword,
      when: declaration,
      label: names.spelling(declaration),
      fragments: [{ text: `${names.of(declaration)}=`, when: declaration }, ...value],
    };
  }

  /** A class or a declared function keeps its name, whatever its variable is called. */
  #function(declaration: Declaration): Fragment[] {
    const { settings, names } = this.#rendering;
    const { name } = declaration;
    const node = settings.passedAs.get(declaration)?.node ?? declaration.fn!;
    const text = methodOf(node) ? toExpression(this.#textOf(node)) : this.#textOf(node);
    const takesName = node.type === 'FunctionDeclaration' || (isClass(node) && !node.id);
    const isRenamed = names.of(declaration) !== name && !/^value$|_default$/.test(name);
    return [{ text: takesName && isRenamed ? `{${name}:${text}}.${name}` : text, when: declaration }];
  }

  #expression(declaration: Declaration, given: Node): Fragment[] {
    const { decisions, selection, tags } = this.#rendering;
    const node = withoutHelper(decisions.program, declaration.module, given);
    const literal = literalIn(declaration.module, node);
    if (!literal)
      return [{ text: isCallable(node) ? toExpression(this.#textOf(node)) : this.#textOf(node), when: node }];
    const members = literal.properties
      .filter((member) => selection.marks.has(member))
      .map((member) => ({ when: member, fragments: this.#member(declaration, member) }));
    const braces = [{ text: '{', when: literal }, ...listOf(members, literal, tags), { text: '}', when: literal }];
    return literal === node ? braces : [{ text: 'Object.freeze(', when: node }, ...braces, { text: ')', when: node }];
  }

  #member(declaration: Declaration, member: NodeOf<'ObjectExpression'>['properties'][number]): Fragment[] {
    const text = (part: string): Fragment => ({ text: part, when: member });
    if (member.type === 'SpreadElement') return [text(`...${this.#textOf(member.argument)}`)];
    const spelled = keyOf(member);
    const isPrototype = spelled === '__proto__' && !member.computed && !member.shorthand && !member.method;
    const key = isPrototype ? spelled : spelled === undefined ? `[${this.#textOf(member.key)}]` : keyText(spelled);
    const slot = this.#slots.get(member);
    if (slot) return [text(`${key}:`), ...this.#values.write(slot, this.#rendering.names.spelling(declaration))];
    if (member.kind !== 'init')
      return [text(`${member.kind} ${key}${accessorRest(member.kind, this.#textOf(member.value))}`)];
    const method = methodOf(member.value) && parseMethod(this.#textOf(member.value));
    if (!method) return [text(`${key}:`), ...this.#expression(declaration, member.value)];
    const [async, star, rest] = method;
    return [text(async + star + key + rest)];
  }

  #textOf(node: Node): string {
    return escapeCode(this.#rendering.texts.get(node)!.text);
  }
}
