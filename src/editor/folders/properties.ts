import * as vscode from 'vscode';
import type { Property, PropertyType, PropertyValue } from '../../api/resources';
import { refuse } from '../../core/storage/errors';
import { canonicalName } from '../../core/storage/identity';
import { getOrCreate, present } from '../../core/util/collections';
import { Emitter } from '../../core/util/events';
import { sizeInWords } from '../../core/util/words';
import { log } from '../platform/log';
import { locationOfUri, uriOfLocation } from '../platform/uris';
import type { Workspace } from './workspace';

type Value = PropertyValue<PropertyType> | undefined;

/** A row waits no longer for a property that calls itself cheap. */
const cheapMs = 200;
const mostKept = 20_000;

/** The registered properties, and the values fetched for them. */
export class Properties implements vscode.Disposable {
  private readonly changes = new Emitter<void>();
  /** Fires when a property has come or gone, or a value has arrived that a row did not wait for. */
  readonly onDidChange = this.changes.event;
  private readonly registered = new Map<string, Property>();
  private readonly fetched = new Map<string, Map<string, { value: Promise<Value>; settled: boolean }>>();
  private readonly listener: vscode.Disposable;

  constructor(workspace: Workspace) {
    for (const property of builtIn(workspace)) this.registered.set(property.id, property);
    this.listener = workspace.onDidChange(({ parts }) => {
      if (this.fetched.size > 0)
        for (const { member } of parts.flatMap(({ deltas }) => deltas))
          if (member.location !== undefined) this.fetched.delete(member.location);
    });
  }

  get all(): Property[] {
    return [...this.registered.values()];
  }

  register(property: Property): vscode.Disposable {
    const { id } = property;
    if (!/^[\w-]+(\.[\w-]+)+$/.test(id) || id.startsWith('refold.'))
      refuse(`'${id}' cannot name a property. Start with your extension's own name, as in acme.owner.`);
    if (this.registered.has(id)) refuse(`The property '${id}' is already registered.`);
    this.registered.set(id, property);
    this.changes.fire();
    return new vscode.Disposable(() => {
      this.registered.delete(id);
      this.fetched.clear();
      this.changes.fire();
    });
  }

  /** Rejects if the property fails, or gives a value of another type than it declares. */
  async valueOf(location: string, id: string): Promise<Value> {
    const property =
      this.registered.get(id) ??
      refuse(`No property '${id}' is registered. There are: ${[...this.registered.keys()].join(', ')}.`);
    const value = await property.get(uriOfLocation(location));
    const type = value instanceof Date ? 'date' : typeof value;
    if (value === undefined || type === (property.type === 'bytes' ? 'number' : property.type)) return value;
    refuse(`The property '${id}' gave a ${type} for a ${property.type}. Tell the author of its extension.`);
  }

  async textOf(location: string, id: string): Promise<string | undefined> {
    return this.inWords(id, await this.valueOf(location, id));
  }

  /** Never waits long and never fails. A value that comes later is announced by `onDidChange`. */
  async textForRow(location: string, id: string): Promise<string | undefined> {
    const cost = this.registered.get(id)?.cost;
    if (!cost) return undefined;
    if (this.fetched.size > mostKept) this.fetched.clear();
    const ofFile = getOrCreate(
      this.fetched,
      location,
      () => new Map<string, { value: Promise<Value>; settled: boolean }>(),
    );
    const isNew = !ofFile.has(id);
    const fetch = getOrCreate(ofFile, id, () => {
      const own = {
        settled: false,
        value: this.valueOf(location, id).catch(
          (error: unknown) => void log().warn(`Property ${id} of ${location}`, error),
        ),
      };
      void own.value.then(() => (own.settled = true));
      return own;
    });
    if (cost === 'cheap' && !fetch.settled)
      await Promise.race([fetch.value, new Promise((resolve) => setTimeout(resolve, cheapMs))]);
    if (fetch.settled) return this.inWords(id, await fetch.value);
    if (isNew) void fetch.value.then(() => this.changes.fire());
    return '…';
  }

  /** Call on Refresh. */
  forget(): void {
    this.fetched.clear();
  }

  dispose(): void {
    this.listener.dispose();
  }

  private inWords(id: string, value: Value): string | undefined {
    if (value instanceof Date)
      return value.toLocaleString(vscode.env.language, { dateStyle: 'medium', timeStyle: 'short' });
    if (typeof value === 'boolean') return value ? 'yes' : 'no';
    return typeof value === 'number' && this.registered.get(id)?.type === 'bytes'
      ? sizeInWords(value)
      : value?.toString();
  }
}

function builtIn({ disk, git }: Workspace): Property[] {
  const at = (uri: vscode.Uri): string => present(locationOfUri(uri));
  const gitState = async (uri: vscode.Uri): Promise<string | undefined> =>
    (await git.repositoryOf(disk.paths.parent(at(uri)))) && git.statusOf(await canonicalName(disk, at(uri)));
  return [
    {
      id: 'refold.location',
      label: 'Real location',
      type: 'string',
      cost: 'cheap',
      get: (uri) => vscode.workspace.asRelativePath(uri),
    },
    {
      id: 'refold.size',
      label: 'Size',
      type: 'bytes',
      cost: 'cheap',
      get: (uri) => disk.stat(at(uri)).then(({ type, size }) => (type === 'file' ? size : undefined)),
    },
    {
      id: 'refold.modified',
      label: 'Modified',
      type: 'date',
      cost: 'cheap',
      get: (uri) => disk.stat(at(uri)).then(({ modified }) => new Date(modified)),
    },
    { id: 'refold.git', label: 'Git state', type: 'string', cost: 'onDemand', get: gitState },
  ];
}
