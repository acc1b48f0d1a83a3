// What the compiler, the child process and its realm say to each other.
import type { Plan } from '../../runtime/compiled/plan.ts';
import type { FormatId } from '../sites/formats.ts';

export type { FormatId };

/** The function through which evaluated code reads every outer name. */
export const READ = '$$read$$';
/** Evaluates one property's value so that its failure spoils that property only. */
export const ATTEMPT = '$$attempt$$';
export const TRAP = '$$trap$$';
/** Called with a function's marker when that function starts. */
export const ENTER = '$$enter$$';
/** Is given what a `for...in` loop goes through. */
export const ENUMERATE = '$$enumerate$$';
/** The realm's entry point. */
export const RUN = '$$run$$';
/** Lends the realm Node's URL parser while it is set up. */
export const HOST = '$$host$$';

/** Put in each function's text so that the realm can tell which one it is: `<module>_<offset>`. */
export const functionMarker = (id: string): string => `@@function:${id}@@`;
export const functionIdIn = (marker: string): string => marker.slice('@@function:'.length, -2);
export const FUNCTION_MARKERS = /@@function:(\d+_(\d+))@@/g;

/** `null` is any key. */
export type Path = (string | null)[];

/** Something the program may do to a value, outside the evaluation. */
export interface Risk {
  /**
   * `write` and `escape` endanger whatever is mutable at the path; `call` does unless `method` turns out to be
   * harmless; `pattern` does unless the value is a RegExp that keeps no position, and `freeze` only if it is one that does.
   */
  kind: 'write' | 'escape' | 'call' | 'pattern' | 'freeze';
  path: Path;
  method?: string | null;
  reason: number;
  /** The risk is void if this unit was evaluated, for then it was watched. */
  unless?: number;
}

export type Read =
  | { unit: number; slot: number; path: string[] }
  | { stop: number }
  /** A unit that was left out to keep the job small. */
  | { omitted: true }
  /** One of our own functions, called by another site. */
  | { format: FormatId; site: string };

export interface FunctionFacts {
  /** Whether it holds on to variables of an evaluated call, or is a class. */
  hasState: boolean;
  /** What it may do to the object that holds it. */
  thisRisks: Risk[];
}

/** One declaration, or the root expression. Its code returns an array with a value for each slot. */
export interface Unit {
  reads: Read[];
  risks: Risk[][];
  /** For a large one: the realm keeps it under `key`, and later jobs leave its code out. */
  keep?: { key: number; hasCode: boolean };
}

/** A unit's compiled code; the parameters are READ, ATTEMPT and TRAP. */
export type UnitFunction = (
  read: (index: number) => unknown,
  attempt: (value: () => unknown) => unknown,
  trapPoison: (object: object) => object,
) => unknown[];

/** Calls a writer on the root's values. `site` names the plan that gives function text. */
export interface Task {
  site: string;
  format: FormatId;
}

export interface Job {
  /** Unit 0 is the root. */
  units: Unit[];
  functions: Record<string, FunctionFacts>;
  task: Task;
  /** Function text by site, keyed by function id. */
  plans: Record<string, Plan>;
  maxLength: number;
  maxBufferBytes: number;
}

export interface FoundFunction {
  id: string;
  site: string;
}

export interface Written {
  text: string;
  /** Whether what the program registers at run time could change the text. */
  usesRegistry?: boolean;
  /** The functions that the writers asked for. */
  functions: FoundFunction[];
  /** The markers of the functions that were called. */
  entered: string[];
  /** For a handler: the `name` and `live` options, its keys, and what follows the name in each method's snippet. */
  handler?: { name?: string; live: boolean; keys: string[]; snippets: [key: string, text: string][] };
}

/** What evaluated code did that ends a fold: the name of the function in messages/reasons.ts that says so. */
export type Touch =
  | 'dependsOnTimeZone'
  | 'makesDateFromObject'
  | 'listsHostMembers'
  | 'readsClock'
  | 'isRandom'
  | 'dependsOnLocale'
  | 'fillsUnknownSize'
  | 'resizesBuffer'
  | 'readsFunctionText'
  | 'inspectsAccessor'
  | 'readsLastMatch'
  | 'readsStack'
  | 'asksIfFrozen'
  | 'changesBuiltIn'
  | 'readsFunctionProperty'
  | 'holdsNativeFunction'
  | 'holdsHiddenState'
  | 'needsOwnValue'
  | 'dependsOnRegistry'
  | 'givesNoText'
  | 'changesWhileWritten'
  | 'throwsForUrl';

export type Failure =
  | { kind: 'stopped'; reason: number }
  /** `name` is the word to look for in the source of `unit`. */
  | { kind: 'touched'; what: Touch; name?: string; unit: number }
  /** A declaration's value was written to while `by` was evaluated: that of `unit`, where the realm can tell. */
  | { kind: 'mutated'; unit?: number; by: number }
  | { kind: 'threw'; message: string; unit: number }
  | { kind: 'omitted' }
  /** The realm no longer has the code of a kept unit. */
  | { kind: 'forgotten' }
  | { kind: 'limit'; option: 'timeout' | 'maxMemoryMb' | 'maxInlineBytes' }
  | { kind: 'crashed'; message: string };

export type Result = ({ kind: 'written' } & Written) | Failure;

export interface Request {
  /** Which of the child's contexts takes it. By default, the realm that evaluates folds. */
  context?: 'realm' | 'observer';
  job: string;
  /** A function body for each unit. */
  code: string[];
  timeout: number;
}
