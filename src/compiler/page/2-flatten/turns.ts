// A bundler may compile all of its modules at once, and each flat program holds a whole tree. So they take turns.
import type { Context } from '../../context.ts';

const MAX_RUNNING = 2;
/** A bundler's resolver may load a module that waits here, so one more is let in whenever none ends for this long. */
const PATIENCE_MS = 500;

const turns = new Map<Context, Promise<void>>();
const waiting: (() => void)[] = [];
let running = 0;
let timer: NodeJS.Timeout | undefined;

function admit(limit = MAX_RUNNING): void {
  clearTimeout(timer);
  for (; running < limit && waiting.length > 0; running++) waiting.shift()!();
  timer = waiting.length > 0 ? setTimeout(() => admit(running + 1), PATIENCE_MS) : undefined;
}

/** Waits until the module may hold a flat program, which it then may until `endTurn`. */
export function takeTurn(context: Context): Promise<void> {
  if (turns.has(context)) return turns.get(context)!;
  const turn = new Promise<void>((start) => waiting.push(start));
  turns.set(context, turn);
  if (!timer) admit();
  return turn;
}

export function endTurn(context: Context): void {
  void turns.get(context)?.then(() => {
    running--;
    admit();
  });
  turns.delete(context);
}
