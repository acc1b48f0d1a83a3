// Rspack cannot be asked which of `module.rules` apply to an import, so they are matched here.
import type { RuleSetRule } from 'webpack';
import type { Attributes } from '../../../compiler/modules/project.ts';

/** `undefined` where that cannot be told. */
type Answer = boolean | undefined;

/** An import, as rules see it. What is left out is not known. */
export interface Subject {
  path: string;
  query: string;
  issuer?: string;
  issuerLayer?: string;
  attributes?: Attributes;
}

export interface Match {
  rule: RuleSetRule;
  isSure: boolean;
}

const not = (answer: Answer): Answer => (answer === undefined ? undefined : !answer);
const every = (answers: Answer[]): Answer =>
  !answers.includes(false) && (answers.includes(undefined) ? undefined : true);
const some = (answers: Answer[]): Answer => not(every(answers.map(not)));

function holds(condition: unknown, value: string | undefined): Answer {
  if (value === undefined) return undefined;
  if (typeof condition === 'string') return condition === '' ? value === '' : value.startsWith(condition);
  if (condition instanceof RegExp) return value.search(condition) >= 0;
  if (Array.isArray(condition)) return some(condition.map((each) => holds(each, value)));
  if (typeof condition === 'function') {
    const answer: unknown = condition(value);
    return answer instanceof Promise ? undefined : Boolean(answer);
  }
  return every(
    Object.entries(condition as object).map(([operator, operand]) => {
      if (operand === undefined) return true;
      if (operator === 'and') return every(operand.map((each: unknown) => holds(each, value)));
      if (operator === 'or') return holds(operand, value);
      return operator === 'not' ? not(holds(operand, value)) : undefined;
    }),
  );
}

const NO_CONDITION =
  /^(use|loader|options|type|parser|generator|resolve|layer|sideEffects|enforce|extractSourceMap|oneOf|rules)$/;

function applies(rule: RuleSetRule, { path, query, issuer, issuerLayer, attributes = {} }: Subject): Answer {
  const values: Record<string, string | undefined> = {
    ...{ test: path, include: path, resource: path, realResource: path, resourceQuery: query, issuer, issuerLayer },
    ...{ dependency: 'esm', resourceFragment: '', scheme: '', mimetype: '' },
  };
  return every(
    Object.entries(rule).map(([key, condition]) => {
      if (condition === undefined || NO_CONDITION.test(key)) return true;
      if (key === 'exclude') return not(holds(condition, path));
      if (key !== 'with') return holds(condition, values[key]);
      return every(Object.entries(condition).map(([name, each]) => holds(each, attributes[name] ?? '')));
    }),
  );
}

/** The rules that apply or may apply, in their order. */
export function matchRules(rules: unknown[] = [], subject: Subject, isSure = true, isOneOf = false): Match[] {
  const matches: Match[] = [];
  for (const rule of rules.filter((each) => each && typeof each === 'object') as RuleSetRule[]) {
    const answer = applies(rule, subject);
    if (answer === false) continue;
    const match = { rule, isSure: isSure && answer === true };
    matches.push(match, ...matchRules(rule.rules, subject, match.isSure));
    matches.push(...matchRules(rule.oneOf, subject, match.isSure, true));
    if (isOneOf && answer) break;
    if (isOneOf) isSure = false;
  }
  return matches;
}

/** The names or paths of a rule's loaders. */
export function loadersOf({ loader, use }: RuleSetRule): string[] {
  return [loader, use]
    .flat()
    .map((each) => (each && typeof each === 'object' ? each.loader : each))
    .filter((each) => typeof each === 'string');
}
