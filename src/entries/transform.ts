export type { Site } from '../compiler/compile.ts';
export type { Diagnostic } from '../compiler/messages/diagnostics.ts';
export type { Options } from '../plugin/options.ts';
export { transform, type Host, type TransformResult } from '../plugin/transform.ts';
