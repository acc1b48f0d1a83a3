export type { Type } from '../runtime/serialize/recipe.ts';
export { defineType, type TypeDefinition } from '../runtime/types/define.ts';
export { exact } from '../runtime/types/exact.ts';
export { temporal } from '../runtime/types/temporal.ts';
