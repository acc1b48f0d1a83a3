// What a `LoadTimeCompiler` and its thread say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { Settings } from '../../options.ts';

/** What the compiler's thread is started with. */
export interface Setup {
  settings: Settings;
  root: string;
  /** The process's own, which a thread does not see. */
  flags: string[];
}

export interface Channel {
  port: MessagePort;
  /** Its one element is set once an answer is on the port. */
  isAnswered: Int32Array;
}

export interface Question {
  file: string;
  code: string;
}

/** `code` is absent where the file stays as it is. */
export type Answer = { code?: string; warnings: string[] } | { error: string };
