import fs from 'node:fs';
import path from 'node:path';
import { projectRoot } from './project';

const relativeImport = /^import type \{[^}]*\} from '(\.[^']*)';\n/gm;
const editorImport = /^import type \{([^}]*)\} from 'vscode';\n/gm;

/** The API's types as one file that needs nothing but `vscode`. The modules that it joins hold only types. */
export function publicTypes(): string {
  const modules = new Set([path.join(projectRoot, 'src/api/index.ts')]);
  const editorNames = new Set<string>();
  const bodies: string[] = [];
  for (const module of modules) {
    const source = fs.readFileSync(module, 'utf8').replaceAll('\r\n', '\n');
    for (const [, relative] of source.matchAll(relativeImport))
      modules.add(path.resolve(module, '..', `${relative}.ts`));
    for (const [, names = ''] of source.matchAll(editorImport))
      for (const name of names.match(/\w+/g) ?? []) editorNames.add(name);
    bodies.push(source.replace(relativeImport, '').replace(editorImport, '').trim());
  }
  return `import type { ${[...editorNames].sort().join(', ')} } from 'vscode';\n\n${bodies.join('\n\n')}\n`;
}
