import type { Part, PartList } from '../../changes/parts';
import { assertOk, type Result } from '../../changes/problems';
import type { Disk } from '../../storage/disk';
import { refuse, ResourceError } from '../../storage/errors';
import { exists } from '../../storage/lookups';
import { counted } from '../../util/words';
import { resourceIn, type Resource } from '../tree/entryTree';
import { targetProblemOf, type ShownFolder } from '../tree/shownFolder';
import { hiddenMembers } from './hiddenMembers';
import { place, type Placement } from './placement';
import { inspectDestination } from './sameFile';

export interface OperationHost {
  readonly disk: Disk;
  /** Makes every folder show the changes at these locations. */
  sync(locations: readonly string[]): Promise<void>;
  perform(change: PartList, options: { undoable: boolean }): Promise<Result>;
  /** Does what is too large for the engine to keep, without undo and history. */
  performUnrecorded(change: PartList): Promise<Result>;
}

/** The real file or folder behind a resource. Throws the reason if there is none to read or write. */
export function usableLocation({ member, entry, path }: Resource): string {
  const problem = entry && targetProblemOf(entry);
  if (problem) throw new ResourceError('FileNotFound', problem);
  return member.location ?? refuse(`'${path.join('/')}' is a virtual folder, which is not on disk.`);
}

/**
 * Acts on real files by the names that they show under, through the change engine, and asks nothing. What is not
 * shown is never overwritten or deleted, whatever the caller allows. Each operation returns the location that it wrote.
 */
export class FileOperations {
  private readonly disk: Disk;

  constructor(private readonly host: OperationHost) {
    this.disk = host.disk;
  }

  /** Runs parts as one change, and throws its problems. */
  async run(name: string, parts: readonly Part[], undoable = true): Promise<void> {
    const result = await this.host.perform({ name, parts }, { undoable });
    const tooLarge = result.ok ? [] : result.problems.filter(({ kind }) => kind === 'tooLarge');
    if (result.ok || tooLarge.length === 0) return assertOk(result);
    // Without the journal, what is replaced would be lost if the step after it failed.
    if (parts.length > 1 && parts.some(({ kind }) => kind === 'delete')) {
      refuse(
        `'${tooLarge[0]?.location}' is too large for Refold to keep, so nothing was replaced. Delete what is in the way first.`,
      );
    }
    if (tooLarge.length < result.problems.length) assertOk(result);
    await this.runUnrecorded(name, parts);
  }

  private async runUnrecorded(name: string, parts: readonly Part[]): Promise<void> {
    assertOk(await this.host.performUnrecorded({ name, parts }));
  }

  async write(
    folder: ShownFolder,
    name: string,
    bytes: Uint8Array,
    may: { create: boolean; overwrite: boolean },
  ): Promise<string> {
    const member = await folder.member(name);
    const shown = [...folder.path, name].join('/');
    if (member?.type === 'folder') throw new ResourceError('FileIsADirectory', `'${shown}' is a folder.`);
    if (member && may.create && !may.overwrite) throw alreadyThere(shown);
    const location = member && usableLocation(resourceIn(folder, member));
    if (location !== undefined && (await exists(this.disk, location))) {
      await this.run(`Write ${name}`, [{ kind: 'write', location, bytes, force: true }], false);
      return location;
    }
    if (!may.create) throw new ResourceError('FileNotFound', `'${shown}' does not exist.`);
    if (location !== undefined) await this.host.sync([location]);
    return this.fill(place(this.disk.paths, folder, name, 'file'), (to) =>
      this.run(`Create ${name}`, [{ kind: 'create', location: to, contents: bytes }], false),
    );
  }

  async createFolder(folder: ShownFolder, name: string): Promise<string> {
    if (await folder.member(name)) throw alreadyThere([...folder.path, name].join('/'));
    return this.fill(place(this.disk.paths, folder, name, 'folder'), (location) =>
      this.run(`Create ${name}`, [{ kind: 'createFolder', location }], false),
    );
  }

  async delete(resource: Resource, recursive: boolean): Promise<void> {
    const location = usableLocation(resource);
    await this.assertDeletable(resource, recursive);
    await this.run(`Delete ${resource.member.name}`, [deletion(location)]);
  }

  async assertDeletable(resource: Resource, recursive: boolean): Promise<void> {
    const name = resource.path.join('/');
    const hidden = await hiddenMembers(this.disk, resource);
    if (hidden.length > 0) {
      refuse(
        `'${name}' holds ${counted(hidden.length, 'item')} that Refold does not show, such as '${hidden[0]}'. ` +
          'Delete it from the Refold view, which lists them first.',
      );
    }
    if (!recursive && resource.folder && (await resource.folder.members()).length > 0) {
      refuse(`'${name}' is not empty. Delete it with its content, or empty it first.`);
    }
  }

  async transfer(
    kind: 'move' | 'copy',
    source: Resource,
    folder: ShownFolder,
    name: string,
    overwrite: boolean,
  ): Promise<string> {
    const { disk } = this;
    const from = usableLocation(source);
    const title = `${kind === 'move' ? 'Move' : 'Copy'} ${source.member.name}`;
    const member = await folder.member(name);
    const existing = member && resourceIn(folder, member);
    if (!existing || (kind === 'move' && existing.member.location === from && existing.member.name !== name)) {
      const placement = place(disk.paths, folder, name, source.member.type, source);
      const respelt = (await inspectDestination(disk, from, placement.location)) === 'respelt' && kind === 'move';
      return this.fill(placement, (to) => this.run(title, [{ kind, from, to }]), respelt);
    }
    if (!overwrite) throw alreadyThere(existing.path.join('/'));
    if (existing.entry && existing.folder) {
      refuse(`'${existing.path.join('/')}' is an entry, which a real file cannot replace. Remove the entry first.`);
    }
    const to = usableLocation(existing);
    await inspectDestination(disk, from, to);
    await this.assertDeletable(existing, true);
    await this.run(title, [deletion(to), { kind, from, to }]);
    return to;
  }

  private async fill(
    placement: Placement,
    make: (location: string) => Promise<void>,
    respelt = false,
  ): Promise<string> {
    const { location } = placement;
    if (!respelt && (await exists(this.disk, location))) {
      throw new ResourceError(
        'FileExists',
        `'${location}' already exists, under another name here or hidden by a filter. Choose another name.`,
      );
    }
    const forgetName = placement.keepName();
    try {
      await make(location);
    } catch (error) {
      forgetName();
      throw error;
    }
    return location;
  }
}

/** Of something that the user has been asked about, or that a program has named. */
export function deletion(location: string): Part & { kind: 'delete' } {
  return { kind: 'delete', location, trash: true, confirmed: true };
}

function alreadyThere(name: string): ResourceError {
  return new ResourceError('FileExists', `'${name}' already exists. Choose another name.`);
}
