// What was decided for a site, in the form that the rewrite takes.
import type { Note } from '../messages/diagnostics.ts';
import type { Marking } from '../page/1-entries/marking.ts';
import type { SitePlan } from '../page/plan.ts';
import type { Root } from '../page/1-entries/roots.ts';
import type { Node } from '../parse/ast.ts';
import type { Printed } from '../fold/printed-handlers.ts';
import type { Part } from './template.ts';

export interface Folded {
  kind: 'folded';
  /** The result; for a handler, the right-hand side of its script. */
  text: string;
  /** Whether what the program registers at run time could change the text. */
  usesRegistry?: boolean;
  handler?: {
    /** With `repeats`, the start of each call's name. */
    name: string;
    repeats: boolean;
    /** The whole script under that name. */
    script: string;
    snippets: Map<string, string>;
    /** Set where plain strings can stand in for it. */
    printed?: Printed;
  };
}

/** Marks that tie live functions to a plan. */
export type Markings = (Marking & { root: Root })[];

export interface Pinned {
  kind: 'pinned';
  reason: string;
  plan: SitePlan;
  /** The function that the call's first argument is sure to be. */
  first?: Root;
  markings: Markings;
}

/** `page` are the plans that its text is made with, and `parts` what is written ahead for a call that still runs. */
export type Outcome = { page?: SitePlan[]; parts?: Part[]; notes: Note[] } & (
  Folded | Pinned | { kind: 'runtime'; reason: string }
);

export interface PortableOutcome {
  /** Each `node` gives a function, or for `defineType` the type that holds it. */
  functions: ({ node: Node } & Omit<Pinned, 'kind' | 'reason'>)[];
  notes: Note[];
}
