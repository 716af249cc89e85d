import type { ThemeKind } from './types';

/** The grammars that Refold brings along, by their names in `@shikijs/langs`: the scope, and the files' extensions. */
export const bundledGrammars: Record<string, readonly [scope: string, extensions: string]> = {
  c: ['source.c', 'c'],
  cpp: ['source.cpp', 'h cc cpp cxx hh hpp hxx'],
  csharp: ['source.cs', 'cs'],
  css: ['source.css', 'css'],
  go: ['source.go', 'go'],
  html: ['text.html.basic', 'html htm'],
  java: ['source.java', 'java'],
  javascript: ['source.js', 'js jsx mjs cjs'],
  json: ['source.json', 'json jsonc'],
  markdown: ['text.html.markdown', 'md markdown'],
  python: ['source.python', 'py pyi'],
  rust: ['source.rust', 'rs'],
  shellscript: ['source.shell', 'sh bash zsh'],
  tsx: ['source.tsx', 'tsx'],
  typescript: ['source.ts', 'ts mts cts'],
  yaml: ['source.yaml', 'yaml yml'],
};

/** By their names in `@shikijs/themes`. */
export const bundledThemes: Record<ThemeKind, string> = {
  dark: 'dark-plus',
  light: 'light-plus',
  darkContrast: 'github-dark-high-contrast',
  lightContrast: 'github-light-high-contrast',
};

export function bundledScopeOf(fileName: string): string | undefined {
  const extension = /\.(\w+)$/.exec(fileName)?.[1]?.toLowerCase() ?? '';
  return Object.values(bundledGrammars).find(([, extensions]) => extensions.split(' ').includes(extension))?.[0];
}

/** The name of the file that the build writes beside the workers. */
export function bundledFile(name: string): string {
  return `colours-${name}.json`;
}
