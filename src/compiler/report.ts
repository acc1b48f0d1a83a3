// What became of each call, as the report gives it.
import { hash } from 'node:crypto';
import { asParsed } from '../runtime/csp/sources.ts';
import type { Position } from './messages/lines.ts';
import { maskCredentials } from './messages/masking.ts';
import { functionsNeedRunTime, markedRuntime, onlyKnownAtRunTime } from './messages/reasons.ts';
import type { SitePlan } from './page/plan.ts';
import type { Outcome, PortableOutcome } from './rewrite/outcomes.ts';
import { finishedText } from './rewrite/plan-data.ts';
import type { CallSite } from './sites/find.ts';
import type { PortableSite } from './sites/portable.ts';

/** What became of one call. */
export interface Site extends Position {
  /** Relative to the project's root, with forward slashes. */
  file: string;
  outcome: 'folded' | 'pinned' | 'runtime';
  /** Why it did not fold: the cause and its place. */
  reason?: string;
  /** The outer names, or members of them, and the packages that its text takes along. */
  carried?: string[];
  /** How many bytes each carried name and package adds to the text. */
  carriedBytes?: Record<string, number>;
  /** The size of the folded text in UTF-8. */
  bytes?: number;
  /** The `script-src` sources that allow a folded handler's script and snippets. */
  csp?: string[];
}

export function describeSite({ module, call }: CallSite, outcome: Outcome): Site {
  const { line, column } = module.locate(call.start);
  const site: Site = { file: module.label, line, column, outcome: outcome.kind };
  if (outcome.kind !== 'folded')
    return Object.assign(site, { reason: maskCredentials(outcome.reason) }, carriedIn(outcome.page));
  const { text, handler } = outcome;
  Object.assign(site, carriedIn(outcome.page), { bytes: Buffer.byteLength(handler?.script ?? text) });
  if (handler && !handler.repeats) site.csp = sourcesOf(handler.script, [...handler.snippets.values()]);
  return site;
}

/** What `cspSources` gives, without Web Crypto's trip to another thread for each hash. */
function sourcesOf(script: string, snippets: string[]): string[] {
  const sources = [script, ...snippets].map((text) => `'sha256-${hash('sha256', asParsed(text), 'base64')}'`);
  return snippets.length > 0 ? [...sources, "'unsafe-hashes'"] : sources;
}

/** Nothing for a wrapper that is given no function. */
export function describePortable(
  { module, call, kind, hint }: PortableSite,
  { functions }: PortableOutcome,
): Site | undefined {
  const start = { file: module.label, ...module.locate(call.start) };
  const place = module.place(call);
  if (functions.length === 0) {
    const { text } = hint === 'runtime' ? markedRuntime(place) : onlyKnownAtRunTime('its function', place);
    return kind === 'wrapper' ? undefined : { ...start, outcome: 'runtime', reason: text };
  }
  const carried = carriedIn(functions.map(({ plan }) => plan));
  const texts = functions.map(({ plan, first }) => finishedText(plan, first));
  if (texts.includes(undefined))
    return { ...start, outcome: 'pinned', reason: functionsNeedRunTime(place).text, ...carried };
  return { ...start, outcome: 'folded', ...carried, bytes: Buffer.byteLength(texts.join('')) };
}

function carriedIn(plans: SitePlan[] = []): Pick<Site, 'carried' | 'carriedBytes'> {
  const carried = [...new Set(plans.flatMap((plan) => plan.carried.names))].map(maskCredentials);
  const carriedBytes: Record<string, number> = Object.create(null);
  for (const [name, bytes] of plans.flatMap((plan) => Object.entries(plan.carried.bytes)))
    carriedBytes[name] = (carriedBytes[name] ?? 0) + bytes;
  return carried.length > 0 ? { carried, carriedBytes: { ...carriedBytes } } : {};
}
