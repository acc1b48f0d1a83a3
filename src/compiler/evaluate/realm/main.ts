// First, so that the runtime below finds the realm as evaluated code does.
import { serve } from './lockdown.ts';
import { createLinker } from '../../../runtime/compiled/link.ts';
import type { Linker } from '../../../runtime/linker.ts';
import { handlerParts } from '../handler-parts.ts';
import type { FormatId, FoundFunction, Job, Result, UnitFunction, Written } from '../protocol.ts';
import { Evaluation, failureOf } from './evaluation.ts';
import { isOpaque } from './holding.ts';
import { textOf } from './originals.ts';
import { refuseFunction } from './poison.ts';
import { functionIdOf, reachableFrom, watch } from './values.ts';
import { fail, touch, trace, verdict } from './verdict.ts';
import { WRITERS, type Output } from './writers.ts';

type Writer = (...args: unknown[]) => unknown;

function evaluate(job: Job, code: UnitFunction[]): Written {
  const functions = new Map<string, FoundFunction>();
  const linkerFor = (site: string, args: unknown[]): Linker => {
    const linker = createLinker(job.plans[site] ?? {}, functionIdOf, args);
    const sourceOf = (fn: object): string => {
      const id = functionIdOf(fn) ?? refuseFunction(fn);
      functions.set(`${site} ${id}`, { id, site });
      // With no plan yet any text will do: the compiler learns which functions to plan for, and asks again.
      return linker.sourceOf(fn) ?? textOf(fn);
    };
    return { ...linker, sourceOf };
  };
  const write = (format: FormatId, site: string, args: unknown[]): Output =>
    WRITERS[format](linkerFor(site, args), ...(args as never[]));
  const writerFor =
    (format: FormatId, site: string): Writer =>
    (...args) => {
      const { text, usesRegistry } = write(format, site, args);
      return usesRegistry ? touch('dependsOnRegistry', 'stringify') : text;
    };

  const evaluation = new Evaluation(job, code, writerFor);
  const values = evaluation.root();
  const { task } = job;
  let written: Omit<Written, 'functions' | 'entered'>;
  if (task.format === 'handler') {
    written = writeHandler(job, writerFor(task.format, task.site), values);
  } else {
    const { text, usesRegistry } = write(task.format, task.site, values);
    written = { text: typeof text === 'string' ? text : touch('givesNoText'), usesRegistry };
  }
  if (written.text.length > job.maxLength) fail({ kind: 'limit', option: 'maxInlineBytes' });
  evaluation.confirm();
  return { ...written, functions: [...functions.values()], entered: [...trace.entered] };
}

/** The real object lives on beside the script, so writing it must leave it as it was. */
function writeHandler(job: Job, write: Writer, [object, options]: unknown[]): Omit<Written, 'functions' | 'entered'> {
  const objects = [...reachableFrom([object, options])];
  const hasChanged = watch(objects);
  const parts = handlerParts(write(object, options), object, options);
  const callsBack = objects.some(
    (part) => typeof part === 'object' && 'toJSON' in part && !(part instanceof Date || part instanceof URL),
  );
  if (hasChanged() || (callsBack && objects.some((part) => isOpaque(job, part)))) {
    touch('changesWhileWritten', 'toJSON');
  }
  return parts;
}

function run(request: string, code: UnitFunction[]): string {
  const job = JSON.parse(request) as Job;
  Object.assign(verdict, { failure: undefined, unit: 0, bufferBytesLeft: job.maxBufferBytes });
  let result: Result;
  try {
    result = { kind: 'written', ...evaluate(job, code) };
    result = verdict.failure ?? result;
  } catch (error) {
    result = failureOf(error);
  }
  trace.entered.clear();
  trace.inspected.clear();
  return JSON.stringify(result);
}

serve(run);
