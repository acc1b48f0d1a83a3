// Reads what Rolldown gives: its errors, and the call through which we ask it what names stand for.
import { stripVTControlCharacters } from 'node:util';
import type { Node } from '../../parse/ast.ts';
import type { Module } from '../../parse/module.ts';

/** An undeclared function. Rolldown links its arguments as it does any code, and we read them off its output. */
export const PROBE = '__stringifiedProbe__';

/** The arguments of a statement that calls `PROBE`. */
export function probedBy(statement: Node): Node[] | undefined {
  const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  const isProbe = call?.type === 'CallExpression' && call.callee.type === 'Identifier' && call.callee.name === PROBE;
  return isProbe ? call.arguments : undefined;
}

export function probesIn({ program }: Module): Node[] {
  return program.body.flatMap((statement) => probedBy(statement) ?? []);
}

export const RUNTIME = '\0rolldown/runtime.js';

export function errorsOf(error: unknown): (Error & { code?: string; id?: string; loc?: { file?: string } })[] {
  return (error as { errors?: Error[] }).errors ?? [error as Error];
}

/** The first sentence of a failed build's first error. */
export function problemOf(error: unknown): string {
  return stripVTControlCharacters(errorsOf(error)[0].message)
    .replace(/^\[\w+\]\s*(Error: )?/, '')
    .split('\n')[0]
    .replace(/\.$/, '');
}
