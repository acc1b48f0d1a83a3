// Writes the statements that come before a site's value on the page: packages, functions, values, and then code.
import { escapeCode } from '../../../runtime/function-text/escape.ts';
import { accessorRest, parseMethod, toExpression } from '../../../runtime/function-text/method.ts';
import { writeExpression } from '../../../runtime/serialize/serialize.ts';
import { isCallable, keyOf, methodOf, type Node, type NodeOf } from '../../parse/ast.ts';
import { entryOf } from '../../parse/memo.ts';
import { declaredByStep, type Code } from '../code.ts';
import type { Decisions } from '../choice/decisions.ts';
import { declarationFor, type Declaration } from '../names/declarations.ts';
import type { Slot } from '../choice/demand.ts';
import { listOf, type Fragment, type Statement, type Tags } from './fragments.ts';
import type { Names } from './naming.ts';
import { inLoadOrder, makesFunction } from '../flow/order.ts';
import { packageStatements } from '../packages/statements.ts';
import { aliasKeys, literalIn } from '../choice/pieces.ts';
import type { Selection } from '../choice/selection.ts';
import { isStatement, type Text } from './code-text.ts';
import { keyText, ValueWriter } from './values.ts';

export interface PreludeInput {
  decisions: Decisions;
  selection: Selection;
  names: Names;
  texts: Map<Node, Text>;
  tags: Tags;
}

export async function preludeOf(
  input: PreludeInput,
): Promise<{ statements: Statement[]; packageBytes: Map<string, number> }> {
  const { decisions, selection, names, texts, tags } = input;
  const helpers = helperStatements(texts);
  if (selection.isSelfContained) return { statements: helpers, packageBytes: new Map() };
  const packages = await packageStatements(decisions.context, selection, names, tags);
  const writer = new PreludeWriter(input);
  const values = writer.values();
  const steps = await inLoadOrder(decisions.context, [...selection.steps.values()]);
  const functions = steps.filter(makesFunction).flatMap((step) => writer.step(step));
  const code = steps.filter((step) => !makesFunction(step)).flatMap((step) => writer.step(step));
  const statements = [...helpers, ...packages.statements, ...functions, ...writer.shared, ...values, ...code];
  return { statements, packageBytes: packages.bytes };
}

function helperStatements(texts: Map<Node, Text>): Statement[] {
  const users = new Map<string, { text: string; nodes: Node[] }>();
  for (const [node, { helpers }] of texts) {
    for (const [name, text] of helpers) entryOf(users, name, () => ({ text, nodes: [] as Node[] })).nodes.push(node);
  }
  return Array.from(users, ([name, { text, nodes }]) => ({
    keyword: 'const',
    when: nodes,
    fragments: [{ text: `${name}=${escapeCode(text)}`, when: nodes }],
  }));
}

class PreludeWriter {
  readonly #input: PreludeInput;
  readonly #values: ValueWriter;
  /** The slots of what ships as a value: declarations, and members of literals. */
  readonly #slots = new Map<Declaration | Node, Slot>();
  readonly #byStep = new Map<Node, Declaration[]>();

  constructor(input: PreludeInput) {
    const { decisions, selection, names, tags } = input;
    this.#input = input;
    for (const { declaration, holder, keys } of selection.demands.values()) {
      this.#slots.set(holder, decisions.slotOf(declaration, keys)!);
    }
    for (const declaration of selection.declarations.keys()) {
      if (declaration.step && !this.#slots.has(declaration))
        entryOf(this.#byStep, declaration.step.node, () => []).push(declaration);
    }
    const roots = Array.from(this.#slots, ([holder, slot]) => ({
      slot,
      name: 'variable' in holder && !holder.isReassigned ? names.of(holder) : undefined,
    }));
    const host = {
      loaded: decisions.loaded!,
      marks: selection.marks,
      tags,
      nameOf: (each: Declaration) => names.of(each),
    };
    this.#values = new ValueWriter({ ...host, textOf: ({ node }) => this.#textOf(node) }, roots);
  }

  /** The objects that are held twice. Complete once all else is written. */
  get shared(): Statement[] {
    return this.#values.statements;
  }

  values(): Statement[] {
    const { selection, names } = this.#input;
    return [...selection.declarations.keys()].flatMap((declaration): Statement | [] => {
      const slot = this.#slots.get(declaration);
      const name = names.of(declaration);
      if (!slot) {
        const isScattered = !declaration.step && !declaration.isBundled;
        return isScattered ? { keyword: 'var', when: declaration, fragments: [{ text: name, when: declaration }] } : [];
      }
      const value = this.#values.write(slot, names.spelling(declaration));
      return value.length === 1 && value[0].text === name ? [] : this.#declare(declaration, value);
    });
  }

  step(step: Code): Statement[] {
    const { decisions, texts, names } = this.#input;
    const { module, node } = step;
    if (isStatement(node) && texts.has(node)) {
      const [variable] = declaredByStep(step);
      const label = variable
        ? names.spelling(declarationFor(decisions.context, { module, variable }))
        : this.#labelOfSetUp(node);
      return [{ when: node, label, fragments: [{ text: this.#textOf(node), when: node }] }];
    }
    return (this.#byStep.get(node) ?? []).map((declaration) => {
      const init = declaration.fn ?? (node.type === 'VariableDeclarator' ? node.init : undefined);
      const keys = aliasKeys(declaration)?.map((key) => `[${writeExpression(key)}]`) ?? [];
      const value = init ? this.#expression(declaration, init) : [{ text: 'void 0', when: declaration }];
      return this.#declare(declaration, [...value, { text: keys.join(''), when: declaration }]);
    });
  }

  /** A statement counts towards the first declaration that it names. */
  #labelOfSetUp(node: Node): string | undefined {
    const { selection, names } = this.#input;
    const bindings = selection.shipped.get(node)!.uses.names.map((name) => selection.bindings.get(name)?.binding);
    const first = bindings.find((binding) => binding && 'variable' in binding);
    return first && names.spelling(first as Declaration);
  }

  #declare(declaration: Declaration, value: Fragment[]): Statement {
    const { names } = this.#input;
    return {
      keyword: declaration.isReassigned ? 'let' : 'const',
      when: declaration,
      label: names.spelling(declaration),
      fragments: [{ text: `${names.of(declaration)}=`, when: declaration }, ...value],
    };
  }

  #expression(declaration: Declaration, given: Node): Fragment[] {
    const { decisions, selection, tags } = this.#input;
    const node = decisions.passedThrough.get(given) ?? given;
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
    if (slot) return [text(`${key}:`), ...this.#values.write(slot, this.#input.names.spelling(declaration))];
    if (member.kind !== 'init')
      return [text(`${member.kind} ${key}${accessorRest(member.kind, this.#textOf(member.value))}`)];
    const method = methodOf(member.value) && parseMethod(this.#textOf(member.value));
    if (!method) return [text(`${key}:`), ...this.#expression(declaration, member.value)];
    const [async, star, rest] = method;
    return [text(async + star + key + rest)];
  }

  #textOf(node: Node): string {
    return escapeCode(this.#input.texts.get(node)!.text);
  }
}
