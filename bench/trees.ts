import fs from 'node:fs';
import path from 'node:path';

// The files that the benchmark works on. They are made before the editor starts, outside its workspace, so that its
// own watcher and git extension are no part of any figure.

/** Ten files a folder, ten folders a parent; a third of the files share their name with many others. */
export function writeFlatTree(root: string, files: number): void {
  for (let index = 0; index < files; index++) {
    const folder = path.join(
      root,
      `package${Math.floor(index / 10_000)}`,
      `area${Math.floor(index / 100) % 100}`,
      `module${Math.floor(index / 10) % 10}`,
    );
    if (index % 10 === 0) fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, index % 3 === 0 ? `common${index % 10}.txt` : `file${index}.txt`), '');
  }
}

/** Fifty, of the usual shapes. They match nothing in such a tree but their own file. */
export const ignoreRules = ['log', 'cache', 'temp', 'build', 'cover', 'dist', 'vendor']
  .flatMap((word) =>
    ['*.%', '%/', '/%s', '.%*', '%-*.[ch]', '**/.%/*', '!%.keep'].map((rule) => rule.replace('%', word)),
  )
  .concat('.gitignore')
  .join('\n');

/** 9 kB in 150 lines, with `word` at the start of ten of them. */
const sourceText = Array.from(
  { length: 150 },
  (_, line) => `${line % 15 === 0 ? 'word' : 'line'} ${String(line).padEnd(54, '.')}\n`,
).join('');
export const editedLines = Array.from({ length: 10 }, (_, index) => index * 15);
export const lineLength = 60;

export function sourceFiles(root: string, count: number, extension = 'txt'): string[] {
  return Array.from({ length: count }, (_, index) =>
    path.join(root, `folder${Math.floor(index / 50)}`, `source${index}.${extension}`),
  );
}

export function writeSources(root: string, count: number, extension?: string): void {
  for (const [index, file] of sourceFiles(root, count, extension).entries()) {
    if (index % 50 === 0) fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, sourceText);
  }
}

/** A TypeScript project of two copies of a folder. It has no packages, so it loads as fast as its own files allow. */
export function writeProject(root: string, sources: string): void {
  for (const name of ['one', 'two']) fs.cpSync(sources, path.join(root, name), { recursive: true });
  const compilerOptions = { target: 'es2023', module: 'preserve', jsx: 'preserve' };
  fs.writeFileSync(path.join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
}

export const untidyCount = 5000;

/** A TypeScript project in which every other file has an import that it does not use. */
export function writeUntidyProject(root: string): void {
  fs.writeFileSync(path.join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions: { types: [] } }));
  fs.writeFileSync(path.join(root, 'values.ts'), 'export const a = 1, b = 2;\n');
  for (const [index, file] of sourceFiles(root, untidyCount, 'ts').entries()) {
    if (index % 50 === 0) fs.mkdirSync(path.dirname(file));
    fs.writeFileSync(file, `import { ${index % 2 ? 'b, a' : 'a'} } from '../values';\n\nexport const own = a;\n`);
  }
}

/** Headers, twenty a folder, each of which includes one from the next folder. */
export function writeHeaders(root: string, count: number): void {
  const wayOf = (index: number): string => `part${Math.floor(index / 20)}/header${index}.h`;
  for (let index = 0; index < count; index++) {
    const file = path.join(root, wayOf(index));
    if (index % 20 === 0) fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, `#include "../${wayOf((index + 20) % count)}"\nint value${index};\n`);
  }
}

/** VS Code keeps a document open for minutes after an edit, so each of its rounds needs files of its own. */
export const rivalRounds = 5;
