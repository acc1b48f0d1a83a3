import type { Program } from 'acorn';
import { isNode, type Node } from './ast.ts';

/** A node as the TypeScript parser gives it, with fields that ESTree does not know. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Raw = { type: string; start: number; end: number } & Record<string, any>;

/** The name under which `export default <expression>` is declared; no identifier can spell it. */
export const DEFAULT_EXPORT = '*default*';

const WRAPPER =
  /^TS(AsExpression|SatisfiesExpression|NonNullExpression|TypeAssertion|InstantiationExpression|TypeCastExpression)$/;
const TYPE_ONLY =
  /^TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|DeclareMethod|IndexSignature|NamespaceExportDeclaration)$/;
const TYPE_FIELDS = new Set([
  ...['typeAnnotation', 'typeParameters', 'typeArguments', 'superTypeParameters', 'superTypeArguments'],
  ...['returnType', 'implements', 'accessibility', 'readonly', 'override', 'abstract', 'definite'],
]);

/** Stands where TypeScript generates a value from an enum, a namespace or other syntax of its own. */
export function generatedKind(node: Node): 'enum' | 'namespace' | 'other' | undefined {
  return (node as Raw).generated;
}

export function isEnum(declaration: Node): boolean {
  return (declaration as Raw).init?.generated === 'enum';
}

export function enumMembersOf(declaration: Node): string[] {
  return (declaration as Raw).init?.memberNames ?? [];
}

export function isDecorated(node: Node): boolean {
  return (node as Raw).decorated === true;
}

/**
 * Turns the tree into plain ESTree in place, keeping source offsets, so that later steps know one language.
 * Returns the offsets at which TypeScript syntax stood.
 */
export function eraseTypes(program: Program): number[] {
  const offsets: number[] = [];
  let decorators: Raw[] = [];

  function erase(node: Raw): Raw | undefined {
    if (isTypeOnly(node)) return void offsets.push(node.start);
    if (node.type.startsWith('TS')) {
      offsets.push(node.start, node.end - 1);
      if (WRAPPER.test(node.type)) return erase(node.expression);
      node = toJavaScript(node);
    }
    const outerDecorators = decorators;
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    if (isClass) decorators = [];
    eraseFields(node);
    if (isClass) {
      // The scope analyser visits a class's heritage but not its decorators.
      if (decorators.length > 0) {
        node.superClass = generated(node, 'other', node.superClass ? [...decorators, node.superClass] : decorators);
        node.decorated = true;
      }
      decorators = outerDecorators;
    }
    return node.type === 'ExportDefaultDeclaration' && !node.declaration ? undefined : node;
  }

  function eraseFields(node: Raw): void {
    if (node.optional && node.type !== 'MemberExpression' && node.type !== 'CallExpression') offsets.push(node.start);
    for (const key in node) {
      const value: unknown = node[key];
      if (!value) continue;
      if (TYPE_FIELDS.has(key)) {
        offsets.push(isNode(value) ? value.start : node.start);
        node[key] = undefined;
      } else if (key === 'decorators') {
        for (const decorator of value as Raw[]) decorators.push(erase(decorator.expression)!);
        node[key] = undefined;
      } else if (Array.isArray(value)) {
        node[key] = value.map((item) => (isNode(item) ? erase(item) : item)).filter((item) => item !== undefined);
      } else if (isNode(value)) {
        node[key] = erase(value) ?? null;
      }
    }
  }

  erase(program);
  return offsets.sort((a, b) => a - b);
}

function isTypeOnly(node: Raw): boolean {
  return (
    TYPE_ONLY.test(node.type) ||
    node.declare === true ||
    node.importKind === 'type' ||
    node.exportKind === 'type' ||
    (node.type === 'MethodDefinition' && !node.value.body) ||
    (node.type === 'Identifier' && node.name === 'this' && node.typeAnnotation !== undefined)
  );
}

function toJavaScript(node: Raw): Raw {
  const { start, end } = node;
  switch (node.type) {
    case 'TSParameterProperty': {
      const { right, decorators } = node.parameter;
      // The default value is also stored on the instance, where it is not followed.
      return {
        ...node.parameter,
        decorators: node.decorators ?? decorators,
        right: right && generated(right, 'other', [right]),
      };
    }
    case 'TSEnumDeclaration': {
      const members: Raw[] = node.members ?? node.body.members;
      const memberNames: string[] = members.map(({ id }) => id.name ?? id.value);
      const initialisers = enumInitialisers(members, new Set([node.id.name, ...memberNames]));
      return declare(node, node.id, { ...generated(node, 'enum', initialisers), memberNames });
    }
    case 'TSModuleDeclaration': {
      const statements = node.body.type === 'TSModuleBlock' ? node.body.body : [node.body];
      const body = { type: 'BlockStatement', start: node.body.start, end, range: node.body.range, body: statements };
      const scope = { type: 'ArrowFunctionExpression', start: body.start, end, range: body.range, params: [], body };
      return declare(node, node.id, generated(node, 'namespace', [scope]));
    }
    case 'TSImportEqualsDeclaration': {
      let root = node.moduleReference;
      while (root.type === 'TSQualifiedName') root = root.left;
      return declare(node, node.id, generated(node, 'other', root.type === 'Identifier' ? [root] : []));
    }
    case 'TSExportAssignment':
      return { type: 'ExpressionStatement', start, end, expression: generated(node, 'other', [node.expression]) };
    default:
      throw new SyntaxError(`Unknown syntax ${node.type}`);
  }
}

/** The members' expressions, without the names that stand for sibling members and not for outer variables. */
function enumInitialisers(members: Raw[], own: Set<string>): Raw[] {
  const hide = (value: Raw): void => {
    if (value.type === 'Identifier' && own.has(value.name)) Object.assign(value, { type: 'Literal', value: 0 });
    const children =
      value.type === 'MemberExpression' && !value.computed ? [value.object] : Object.values(value).flat();
    for (const child of children) if (isNode(child)) hide(child);
  };
  const initialisers = members.flatMap((member) => member.initializer ?? []);
  initialisers.forEach(hide);
  return initialisers;
}

function generated({ start, end }: Raw, kind: string, parts: Raw[]): Raw {
  return { type: 'GeneratedExpression', start, end, generated: kind, parts };
}

function declare({ start, end }: Raw, id: Raw, init: Raw): Raw {
  const declarations = [{ type: 'VariableDeclarator', start, end, id, init }];
  return { type: 'VariableDeclaration', start, end, kind: 'const', declarations };
}

/** Makes `export default <expression>` a constant like any other. */
export function nameDefaultExport({ body }: Program): void {
  const node: Raw | undefined = body.find(({ type }) => type === 'ExportDefaultDeclaration');
  if (!node) return;
  const { declaration, start } = node;
  if (declaration.type.endsWith('Declaration') && declaration.id) return;
  if (declaration.type === 'FunctionDeclaration') declaration.type = 'FunctionExpression';
  if (declaration.type === 'ClassDeclaration') declaration.type = 'ClassExpression';
  node.declaration = declare(node, { type: 'Identifier', start, end: start, name: DEFAULT_EXPORT }, declaration);
  // A function declaration is hoisted, named or not.
  node.hoisted = declaration.type === 'FunctionExpression';
}

export function isHoistedDefault(node: Node): boolean {
  return (node as Raw).hoisted === true;
}
