import { refuse } from '../../core/storage/errors';

interface Types {
  text: string;
  flag: boolean;
  texts: string[];
  list: unknown[];
}

/** A type that ends in `?` may be left out. */
type Shape = Record<string, keyof Types | `${keyof Types}?`>;

type InputOf<S extends Shape> = {
  [Key in keyof S]: S[Key] extends `${infer Type extends keyof Types}?`
    ? Types[Type] | undefined
    : Types[S[Key] & keyof Types];
};

const types: Record<keyof Types, { words: string; fits: (value: unknown) => boolean }> = {
  text: { words: 'a string', fits: (value) => typeof value === 'string' },
  flag: { words: 'true or false', fits: (value) => typeof value === 'boolean' },
  texts: {
    words: 'an array of strings',
    fits: (value) => Array.isArray(value) && value.every((each) => typeof each === 'string'),
  },
  list: { words: 'an array that is not empty', fits: (value) => Array.isArray(value) && value.length > 0 },
};

/** VS Code does not hold a call to the tool's schema. Throws all that is wrong with it at once. Null counts as left out. */
export function checkedInput<S extends Shape>(input: unknown, shape: S, where = 'The input'): InputOf<S> {
  const keys = Object.keys(shape).join(', ');
  if (typeof input !== 'object' || !input || Array.isArray(input)) refuse(`${where} must be an object with ${keys}.`);
  const given = new Map(Object.entries(input).filter(([, value]) => value !== null && value !== undefined));
  const unknown = [...given.keys()].filter((key) => !Object.hasOwn(shape, key));
  const problems = [
    ...Object.entries(shape).flatMap(([key, type]) => {
      const { words, fits } = types[type.replace('?', '') as keyof Types];
      return (type.endsWith('?') && !given.has(key)) || fits(given.get(key)) ? [] : `'${key}' must be ${words}.`;
    }),
    ...unknown.map((key) => `There is no '${key}'; the keys are ${keys}.`),
  ];
  if (problems.length > 0) refuse(`${where} is wrong. ${problems.join(' ')} Correct the call, and try again.`);
  return Object.fromEntries(given) as InputOf<S>;
}
