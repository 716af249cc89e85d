import path from 'node:path';
import { name, version } from '../package.json';
import { projectRoot, runScript } from './project';
import { writeVsix } from './vsix';

runScript(() => writeVsix(path.join(projectRoot, `${name}-${version}.vsix`)));
