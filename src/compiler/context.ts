import type { Reader } from './modules/project.ts';
import type { CompileOptions } from './options.ts';

/** What compiling one module works with. */
export interface Context extends Reader {
  options: CompileOptions;
  /** Whether the plugin compiles a file, and so gives its handlers their names. */
  isIncluded: (file: string) => boolean;
  /** Under a test runner, any import may be replaced by a mock. */
  mayBeMocked?: boolean;
}
