import type * as vscode from 'vscode';
import type { Outcome } from '../../api/changes';
import type { Resources } from '../../api/resources';
import { realFileAt } from '../../core/changes/editors';
import { LocalHistory } from '../../core/changes/journal/history';
import type { Part } from '../../core/changes/parts';
import { failure, ProblemError, toProblem } from '../../core/changes/problems';
import { deletion } from '../../core/folders/operations/fileOperations';
import { exists } from '../../core/storage/lookups';
import { gitMoveHook } from '../changes/gitMoveHook';
import { registerHistoryFiles, uriOfState } from '../changes/historyFiles';
import { toOutcome } from '../changes/outcomes';
import type { Sightings } from '../changes/sightings';
import { readAttributes, writeAttributes } from '../folders/attributes';
import { Locator } from '../folders/locator';
import type { Properties } from '../folders/properties';
import { registerCommands, type CommandContext } from '../view/commands/context';
import { historyCommands } from '../view/commands/historyCommands';
import { propertyCommands } from '../view/commands/propertyCommands';
import { LocalCopies } from './localCopies';

/** History, attributes, properties and hooks: their commands, and their part of the API. */
export function registerResources(
  context: CommandContext,
  properties: Properties,
  sightings: Sightings,
): { api: Resources; disposables: vscode.Disposable[] } {
  const { workspace } = context;
  const { disk, engine, store, hooks } = workspace.changes;
  const history = new LocalHistory(store, disk.paths);
  const copies = new LocalCopies(disk);
  const locate = (uri: vscode.Uri): Promise<string> => new Locator(workspace).locate(uri);

  const perform = async (
    verb: string,
    uri: vscode.Uri,
    force: boolean,
    partAt: (location: string) => Promise<Part>,
  ): Promise<Outcome> => {
    try {
      const location = await locate(uri);
      if (!force && (await sightings.hasChanged(location))) {
        throw new ProblemError(
          'stale',
          `'${location}' has changed on disk since it was read. Read it again, or pass force.`,
          location,
        );
      }
      const part = await partAt(location);
      return toOutcome(
        await engine.perform(
          { name: `${verb} ${disk.paths.name(location)}`, parts: [part] },
          { undoable: part.kind === 'delete' },
        ),
      );
    } catch (error) {
      return toOutcome(failure(toProblem(error)));
    }
  };

  const api: Resources = {
    localPath: async (uri) => copies.pathOf(await locate(uri)),
    write: (uri, bytes, { force = false } = {}) =>
      perform('Write', uri, force, async (location) =>
        (await exists(disk, location))
          ? { kind: 'write', location, bytes, force: true }
          : { kind: 'create', location, contents: bytes },
      ),
    delete: (uri, { force = false } = {}) =>
      perform('Delete', uri, force, async (location) => {
        await new Locator(workspace).assertOnlyShownGoes(uri);
        return { ...deletion(location), confirmed: force };
      }),
    async history(uri) {
      const states = await history.statesOf((await realFileAt(disk, await locate(uri))).location);
      return states.map((state) => ({ uri: uriOfState(state), time: state.time, change: state.change }));
    },
    attributes: async (uri) => readAttributes(disk, await locate(uri)),
    setAttributes: async (uri, attributes) => writeAttributes(disk, await locate(uri), attributes),
    registerProperty: (property) => properties.register(property),
    property: async (uri, id) => properties.valueOf(await locate(uri), id),
    registerHook: (hook) => hooks.register(hook),
  };
  const commands = registerCommands(context, { ...historyCommands(history), ...propertyCommands(properties) });
  return {
    api,
    disposables: [copies, hooks.register(gitMoveHook(disk), true), registerHistoryFiles(history), ...commands],
  };
}
