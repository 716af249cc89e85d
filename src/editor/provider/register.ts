import * as vscode from 'vscode';
import { ResourceError } from '../../core/storage/errors';
import type { Sightings } from '../changes/sightings';
import { recoverMountsAfterReload } from '../folders/mounts';
import type { Workspace } from '../folders/workspace';
import { logError } from '../platform/log';
import { schemes } from '../platform/uris';
import { registerBadges } from './badges';
import { RefoldFileSystem } from './fileSystemProvider';
import { LabelStripper } from './labelStripper';
import { ProviderEvents } from './providerEvents';
import { registerRealTabs } from './realTabs';

export function registerProvider(workspace: Workspace, sightings: Sightings): vscode.Disposable[] {
  recoverMountsAfterReload(workspace.disk).catch(logError);
  const events = new ProviderEvents(workspace);
  const files = new RefoldFileSystem(workspace, events, sightings);
  const labels = new LabelStripper(workspace);
  const providers = schemes.map((scheme) => {
    const provider: vscode.FileSystemProvider = {
      onDidChangeFile: events.eventOf(scheme),
      watch: (uri) => files.watch(uri),
      stat: (uri) => files.stat(uri).catch(rethrow),
      readDirectory: (uri) => files.readDirectory(uri).catch(rethrow),
      readFile: async (uri) => {
        const bytes = await files.readFile(uri).catch(rethrow);
        await labels.wasRead(uri).catch(rethrow);
        return bytes;
      },
      writeFile: (uri, content, options) => files.writeFile(uri, content, options).catch(rethrow),
      createDirectory: (uri) => files.createDirectory(uri).catch(rethrow),
      delete: (uri, options) => files.delete(uri, options).catch(rethrow),
      rename: (from, to, options) => files.rename(from, to, options).catch(rethrow),
      copy: (from, to, options) => files.copy(from, to, options).catch(rethrow),
    };
    return vscode.workspace.registerFileSystemProvider(scheme, provider, {
      isCaseSensitive: !workspace.disk.paths.ignoreCase,
    });
  });
  return [events, files, labels, ...providers, registerRealTabs(workspace), ...registerBadges(workspace)];
}

function rethrow(error: unknown): never {
  throw error instanceof ResourceError ? vscode.FileSystemError[error.code](error.message) : error;
}
