import { bundleExtension } from './bundle';
import { runScript } from './project';

runScript(bundleExtension);
