// Installs the dependencies if they are missing or the lock file has changed. It can rely on none of them.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath, URL } from 'node:url';

const inProject = (/** @type {string} */ name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const modified = (/** @type {string} */ name) => fs.statSync(inProject(name), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes its record of an install within a moment of the lock file.
if (modified('node_modules/.package-lock.json') < modified('package-lock.json') - 2000) {
  execSync('npm ci --include=dev --ignore-scripts', { cwd: inProject(''), stdio: 'inherit' });
}
