import type { Disk } from '../../storage/disk';
import { refuse, ResourceError } from '../../storage/errors';
import { canonicalLocation, exists } from '../../storage/locations';
import { counted } from '../../util/words';
import { resourceIn, type Resource } from '../tree/entryTree';
import type { ShownFolder } from '../tree/shownFolder';
import { targetProblemOf } from '../tree/shownFolder';
import { hiddenMembers } from './hiddenMembers';
import { place, type Placement } from './placement';
import { inspectDestination } from './sameFile';

export interface OperationHost {
  readonly disk: Disk;
  /** Makes every folder show the changes at these locations. */
  sync(locations: readonly string[]): Promise<void>;
  /** Deletes a file or a whole folder, into the trash where there is one. */
  discard(location: string): Promise<void>;
}

/** The real file or folder behind a resource. Throws the reason if there is none to read or write. */
export function usableLocation({ member, entry, path }: Resource): string {
  const problem = entry && targetProblemOf(entry);
  if (problem) throw new ResourceError('FileNotFound', problem);
  return member.location ?? refuse(`'${path.join('/')}' is a virtual folder, which is not on disk.`);
}

/**
 * Acts on real files by the names that they show under, and asks nothing. What is not shown is never overwritten or
 * deleted, whatever the caller allows. Each operation returns the location that it wrote.
 */
export class FileOperations {
  private readonly disk: Disk;

  constructor(private readonly host: OperationHost) {
    this.disk = host.disk;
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
      await this.disk.overwriteFile(location, bytes);
      await this.host.sync([location]);
      return location;
    }
    if (!may.create) throw new ResourceError('FileNotFound', `'${shown}' does not exist.`);
    if (location !== undefined) await this.host.sync([location]);
    return this.fill(place(this.disk.paths, folder, name, 'file'), [], (to) => this.disk.createFile(to, bytes));
  }

  async createFolder(folder: ShownFolder, name: string): Promise<string> {
    if (await folder.member(name)) throw alreadyThere([...folder.path, name].join('/'));
    return this.fill(place(this.disk.paths, folder, name, 'folder'), [], (to) => this.disk.createDirectory(to));
  }

  async delete(resource: Resource, recursive: boolean): Promise<void> {
    const location = usableLocation(resource);
    await this.assertDeletable(resource, recursive);
    await this.host.discard(location);
    await this.host.sync([location]);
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
    // A copy of a link to a file is a copy of that file: a relative link would lead nowhere in its new place.
    const content = kind === 'copy' && source.member.type === 'file' ? await canonicalLocation(disk, from) : from;
    const act = (to: string): Promise<void> => (kind === 'move' ? disk.move(from, to) : disk.copy(content, to));

    const member = await folder.member(name);
    const existing = member && resourceIn(folder, member);
    if (!existing || (kind === 'move' && existing.member.location === from && existing.member.name !== name)) {
      const placement = place(disk.paths, folder, name, source.member.type, source);
      const respelt = (await inspectDestination(disk, from, placement.location)) === 'respelt' && kind === 'move';
      return this.fill(placement, [from], act, respelt);
    }
    if (!overwrite) throw alreadyThere(existing.path.join('/'));
    if (existing.entry && existing.folder) {
      refuse(`'${existing.path.join('/')}' is an entry, which a real file cannot replace. Remove the entry first.`);
    }
    const to = usableLocation(existing);
    await inspectDestination(disk, from, to);
    await this.assertDeletable(existing, true);
    await this.host.discard(to);
    await act(to).finally(() => this.host.sync([from, to]));
    return to;
  }

  private async fill(
    placement: Placement,
    sources: string[],
    make: (location: string) => Promise<void>,
    respelt = false,
  ): Promise<string> {
    const { disk } = this;
    const { location } = placement;
    if (!respelt && (await exists(disk, location))) {
      throw new ResourceError(
        'FileExists',
        `'${location}' already exists, under another name here or hidden by a filter. Choose another name.`,
      );
    }
    await disk.createDirectory(disk.paths.parent(location));
    const forgetName = placement.keepName();
    try {
      await make(location);
    } catch (error) {
      forgetName();
      throw error;
    }
    await this.host.sync([...sources, location]);
    return location;
  }
}

function alreadyThere(name: string): ResourceError {
  return new ResourceError('FileExists', `'${name}' already exists. Choose another name.`);
}
