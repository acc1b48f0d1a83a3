// Phase 5: what is worth saying about a site's text.
import type { Note } from '../../messages/diagnostics.ts';
import * as notes from '../../messages/notes.ts';
import type { Node } from '../../parse/ast.ts';
import type { Root } from '../1-entries/roots.ts';
import { Selection } from '../3-slice/selection.ts';
import type { Slice } from '../3-slice/slice.ts';
import type { Carried } from '../4-render/carried.ts';
import type { Text } from '../4-render/code-text.ts';
import { openNameNotes } from './open-names.ts';
import { secretNotes } from './secrets.ts';
import { serverAdditionNotes } from './server-additions.ts';
import { stateOf, type SiteState } from './staleness.ts';

export interface CheckRequest {
  texts: Map<Node, Text>;
  carried: Carried;
  roots: Root[];
  /** Those of them that are worth messages. */
  likely: Root[];
  /** Whether the site promises that no other module changes what it reads. */
  isPromised: boolean;
}

export async function check(slice: Slice, request: CheckRequest): Promise<{ notes: Note[]; state: SiteState }> {
  const { decisions, settings } = slice;
  const { texts, roots, likely, isPromised } = request;
  const { sources } = decisions.program;
  const review = async (some: Root[]): Promise<{ notes: Note[]; state: SiteState }> => {
    const selection = some.length === roots.length ? slice.selection : new Selection(decisions, settings).add(some);
    const reviewed = { ...slice, selection };
    const problems = [...selection.shipped.values()].flatMap((code) =>
      texts.get(code.node)!.problems.map((problem) => sources.noteAt(code, notes.notLowered(problem))),
    );
    const found = [
      ...selection.notes,
      ...openNameNotes(reviewed),
      ...(await secretNotes(reviewed)),
      ...(await serverAdditionNotes(reviewed)),
      ...problems,
    ];
    return { notes: found, state: stateOf(reviewed, isPromised) };
  };
  const result = await review(likely.filter(({ mayBeUnused }) => !mayBeUnused));
  result.notes.push(...packageNotes(slice), ...sizeNotes(slice, request.carried));
  const unsure = likely.filter(({ mayBeUnused }) => mayBeUnused);
  if (unsure.length > 0) {
    const lesser = await review(unsure);
    // A secret is published whether or not its function is called.
    const asNotice = (note: Note): Note => (note.kind === 'secret' ? note : { ...note, level: 'notice' });
    result.notes.push(...lesser.notes.map(asNotice));
    result.state.changes.push(...lesser.state.changes.map((change) => ({ ...change, note: asNotice(change.note) })));
    for (const node of lesser.state.shipped) result.state.shipped.add(node);
  }
  return result;
}

function packageNotes({ decisions: { site, program }, packages: { bundle, lost } }: Slice): Note[] {
  const messages = [
    ...lost.map(([{ specifier }, refusal]) => notes.importLeftBehind(specifier, refusal)),
    ...(bundle?.readsOwnAddress ? [notes.packageReadsAddress()] : []),
  ];
  return messages.map((message) => program.sources.noteAt(site, message));
}

const LARGE = 50_000;

function sizeNotes({ decisions: { site, program } }: Slice, { bytes }: Carried): Note[] {
  const sizes = Object.entries(bytes);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  if (total <= LARGE) return [];
  const [name, size] = sizes.reduce((largest, each) => (each[1] > largest[1] ? each : largest));
  return [program.sources.noteAt(site, notes.largeScript(total, name, size))];
}
