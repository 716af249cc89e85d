import fs from 'node:fs';
import path from 'node:path';
import { projectRoot } from './project';

const picture = /^!\[[^\]]*\]\((?!https?:)[^)]*\)\n+/gm;

/** Copies the README and the docs to where Open Manual shows them. */
export function writeManual(): void {
  const folder = path.join(projectRoot, 'dist/manual');
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(path.join(projectRoot, 'docs'), path.join(folder, 'docs'), { recursive: true });
  fs.copyFileSync(path.join(projectRoot, 'README.md'), path.join(folder, 'index.md'));
  // The source is not in the package.
  for (const name of fs.readdirSync(path.join(folder, 'docs')).filter((each) => each.endsWith('.md'))) {
    const file = path.join(folder, 'docs', name);
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/\[([^\]]*)\]\(\.\.\/[^)]*\)/g, '$1'));
  }
}

/**
 * Writes the README as the extension's page, and gives its path. VS Code shows only those pictures and links there that
 * are on the web, which is where `vsce` points them if there is a repository.
 */
export function writePage(hasRepository: boolean): string {
  const pointer =
    '**Refold: Get Started** gives a short tour. **Refold: Open Manual** has the pictures and the manual.';
  const page = fs
    .readFileSync(path.join(projectRoot, 'README.md'), 'utf8')
    .replace(/^From a clone[^]*?(?=^## )/m, `${pointer}\n\n`);
  const unlinked = page
    .replace(picture, '')
    .replace(/^## Manual\n/m, '$&\n**Refold: Open Manual**, in the Command Palette, has these pages.\n')
    .replace(/\[([^\]]*)\]\((?!https?:)[^)]*\)/g, '$1');
  fs.writeFileSync(path.join(projectRoot, 'dist/page.md'), hasRepository ? page : unlinked);
  return 'dist/page.md';
}
