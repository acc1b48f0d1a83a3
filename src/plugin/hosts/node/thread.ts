// The thread in which a `LoadTimeCompiler` works. It gets one question at a time.
import { workerData } from 'node:worker_threads';
import { formatDiagnostic } from '../../../compiler/messages/diagnostics.ts';
import { fileOf } from '../../../compiler/modules/paths.ts';
import { withInlineMap } from '../../inline-map.ts';
import { withLinesKept } from '../bun/keep-lines.ts';
import { updateReport } from '../../loader-report.ts';
import { Session } from '../../session.ts';
import { transpilerOfRuntime } from '../../transpilers.ts';
import type { Answer, Channel, Question, Setup } from './protocol.ts';
import { runtimeResolver } from './resolve.ts';

const { setup, port, isAnswered } = workerData as Channel & { setup: Setup };
const { settings, root, flags } = setup;
const session = new Session(settings, root, transpilerOfRuntime(root, flags));
const seen = new Set<string>();
let resolve = runtimeResolver(session.project, flags);
const isBun = 'bun' in process.versions;
const mayBeMocked = isBun ? process.env.NODE_ENV === 'test' : flags.includes('--experimental-test-module-mocks');

async function answer({ file, code }: Question): Promise<Answer> {
  // A program that loads a file again may have edited others too.
  if (seen.has(file)) {
    seen.clear();
    session.project.forget();
    resolve = runtimeResolver(session.project, flags);
  }
  seen.add(file);
  const { output, sites, diagnostics } = await session.compile(code, file, resolve, { mayBeMocked });
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) return { error: errors.map(formatDiagnostic).join('\n') };
  await updateReport(settings.report, root, session.project.label(fileOf(file)), sites);
  const warnings = diagnostics.map(formatDiagnostic);
  if (!output) return { warnings };
  return { code: isBun ? withLinesKept(file, output) : (await withInlineMap(file, code, output)).code, warnings };
}

port.on('message', async (question: Question) => {
  port.postMessage(await answer(question).catch((error: Error) => ({ error: error.stack ?? String(error) })));
  Atomics.store(isAnswered, 0, 1);
  Atomics.notify(isAnswered, 0);
});
