export { cspSources } from '../runtime/csp/sources.ts';
