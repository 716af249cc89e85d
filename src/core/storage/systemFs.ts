import nodeFs from 'node:fs';
import { createRequire } from 'node:module';

/** Node's own `fs`. Electron's takes every `.asar` archive for a folder, and keeps the plain one under another name. */
export const fs = process.versions.electron
  ? (createRequire(process.execPath)('original-fs') as typeof nodeFs)
  : nodeFs;
