// A find and replace as the panel holds it. The page imports this file, so it imports nothing.

/** What to find. */
export interface Find {
  readonly find: string;
  readonly regex?: boolean;
  readonly matchCase?: boolean;
  readonly wholeWord?: boolean;
  /** `find` is an ast-grep pattern, and the three options above do not count. */
  readonly structural?: boolean;
  /** The grammar for all files; by default each file's own. */
  readonly language?: string;
}

export interface Replace extends Find {
  readonly replace: string;
  readonly preserveCase?: boolean;
}

export interface QueryStep extends Replace {
  /** Stays with a step while others come and go. */
  readonly id: number;
  /** Whether an empty `replace` deletes the matches. Otherwise the step only finds them. */
  readonly deletes?: boolean;
}

export interface Query {
  /** Each runs on what the earlier ones leave. */
  readonly steps: readonly QueryStep[];
  /** Globs, as Search takes them. */
  readonly include: string;
  readonly exclude: string;
  readonly useExcludeSettings: boolean;
  readonly includeDerived: boolean;
}

/** What was typed into each field before, the latest first. */
export type QueryHistory = Readonly<Record<'find' | 'replace' | 'include' | 'exclude', readonly string[]>>;

/** The grammars of structural search, with their names and the extensions of their files. */
export const grammars = {
  c: ['C', 'c h'],
  cpp: ['C++', 'cc cpp cxx c++ hh hpp hxx cu ino'],
  csharp: ['C#', 'cs'],
  go: ['Go', 'go'],
  java: ['Java', 'java'],
  javascript: ['JavaScript', 'js jsx mjs cjs'],
  python: ['Python', 'py pyi py3 bzl'],
  rust: ['Rust', 'rs'],
  tsx: ['TSX', 'tsx'],
  typescript: ['TypeScript', 'ts mts cts'],
} as const;

export type Grammar = keyof typeof grammars;

export function replaces({ find, replace, deletes }: QueryStep): boolean {
  return find !== '' && (replace !== '' || deletes === true);
}

const mostSteps = 100;

export function isQuery(value: unknown): value is Query {
  const has = (each: unknown, required: Record<string, string>, optional: Record<string, string> = {}): boolean => {
    const fields = (typeof each === 'object' && each ? each : {}) as Record<string, unknown>;
    return (
      Object.entries(required).every(([key, type]) => typeof fields[key] === type) &&
      Object.entries(optional).every(([key, type]) => fields[key] === undefined || typeof fields[key] === type)
    );
  };
  if (!has(value, { include: 'string', exclude: 'string', useExcludeSettings: 'boolean', includeDerived: 'boolean' }))
    return false;
  const { steps } = value as { steps: unknown };
  const options = Object.fromEntries(
    ['regex', 'matchCase', 'wholeWord', 'structural', 'preserveCase', 'deletes'].map((key) => [key, 'boolean']),
  );
  const isStep = (step: unknown): boolean =>
    has(step, { id: 'number', find: 'string', replace: 'string' }, { ...options, language: 'string' });
  return Array.isArray(steps) && steps.length > 0 && steps.length <= mostSteps && steps.every(isStep);
}
