import type { Note } from '../messages/diagnostics.ts';
import type { Marking } from '../page/marking.ts';
import type { SitePlan } from '../page/plan.ts';
import type { Printed } from '../static/printed-handlers.ts';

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
    csp?: string[];
  };
}

export type Outcome = { carried: string[]; notes: Note[] } & (
  Folded | { kind: 'pinned'; reason: string; plan: SitePlan; markings: Marking[] } | { kind: 'runtime'; reason: string }
);
