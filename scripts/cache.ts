import fs from 'node:fs';
import path from 'node:path';
import { cacheFolder } from './project';

/** A folder of the cache, which `fill` fills the first time, and afresh after a try that was cut short. */
export function cached(name: string, description: string, fill: (folder: string) => void): string {
  const folder = path.join(cacheFolder, name);
  const finished = path.join(folder, 'installed');
  if (fs.existsSync(finished)) return folder;
  console.log(`Installing ${description}. This happens once.`);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  fill(folder);
  fs.writeFileSync(finished, '');
  return folder;
}
