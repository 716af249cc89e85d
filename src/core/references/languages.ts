import { splitExtension } from '../storage/paths';

const found = {
  script: 'ts tsx mts cts js jsx mjs cjs',
  c: 'c h cc hh cpp hpp cxx hxx c++ h++ inl ipp tpp tcc inc def cu cuh m mm ino s sx',
  python: 'py pyi pyw',
  markdown: 'md markdown mdown mkd mdx',
  html: 'html htm xhtml vue svelte',
  css: 'css scss less',
};

/** The languages in which files refer to one another, and that Refold has no finder for. */
const others: Record<string, string> = {
  Java: 'java',
  Kotlin: 'kt',
  Scala: 'scala',
  Groovy: 'groovy',
  Go: 'go',
  Rust: 'rs',
  'C#': 'cs',
  'F#': 'fs',
  PHP: 'php',
  Ruby: 'rb',
  Swift: 'swift',
  Dart: 'dart',
  Lua: 'lua',
  Perl: 'pm',
  Haskell: 'hs',
  Elixir: 'ex',
  Zig: 'zig',
  Astro: 'astro',
};

export type Language = keyof typeof found | 'tsconfig' | 'other';

function byExtension<Name extends string>(table: Record<Name, string>): Map<string, Name> {
  const entries = Object.entries(table) as [Name, string][];
  return new Map(
    entries.flatMap(([name, extensions]) => extensions.split(' ').map((each) => [`.${each}`, name] as const)),
  );
}

const [foundByExtension, othersByExtension] = [byExtension(found), byExtension(others)];

export function extensionOf(name: string): string {
  return splitExtension(name)[1].toLowerCase();
}

/** Undefined for what is neither code nor prose, such as a build file. */
export function languageOf(name: string): Language | undefined {
  if (/^(ts|js)config([.-].*)?\.json$|\.tsconfig\.json$/.test(name)) return 'tsconfig';
  return foundByExtension.get(extensionOf(name)) ?? (uncoveredLanguageOf(name) === undefined ? undefined : 'other');
}

/** For a command without an extension. */
export function languageByFirstLine(text: string): Language | undefined {
  const [, python, node] = /^#!.*\b(?:(python)|(node|deno|bun|tsx)\b)/.exec(text) ?? [];
  return python ? 'python' : node ? 'script' : undefined;
}

export function uncoveredLanguageOf(name: string): string | undefined {
  return othersByExtension.get(extensionOf(name));
}
