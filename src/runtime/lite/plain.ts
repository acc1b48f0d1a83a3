// The type of the arguments that `/lite` takes.

type Primitive = string | number | boolean | null | undefined;

type Refused = bigint | symbol | ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown);

/**
 * `T` with `never` in place of all that is not plain data. An object with methods, such as a Date or a Map, has `never`
 * for each of them. `unknown` is left to the check at run time.
 */
export type Plain<T> = unknown extends T
  ? T
  : T extends Primitive
    ? T
    : T extends Refused
      ? never
      : T extends readonly (infer Item)[]
        ? readonly Plain<Item>[]
        : { [Key in keyof T]: Plain<T[Key]> };
