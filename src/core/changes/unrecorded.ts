import { refuse } from '../storage/errors';
import { exists } from '../storage/identity';
import type { World } from './text/snapshot';
import type { Part } from './parts';

/** Does file operations that are too large to keep: one by one, with no journal, no undo and no history. */
export async function performUnrecorded({ disk, editors }: World, parts: readonly Part[]): Promise<void> {
  const prepare = async (location: string): Promise<void> => {
    if (await exists(disk, location)) refuse(`'${location}' already exists. Choose another name.`);
    await disk.createDirectory(disk.paths.parent(location));
  };
  for (const part of parts) {
    switch (part.kind) {
      case 'delete':
        if (!part.trash || !(await editors.trash(part.location))) await disk.remove(part.location, true);
        break;
      case 'move':
        await prepare(part.to);
        await editors.move(part.from, part.to, part.announce);
        break;
      case 'copy':
        await prepare(part.to);
        await disk.copy(await disk.realLocation(part.from), part.to);
        break;
      case 'write':
        await disk.overwriteFile(part.location, part.bytes);
        break;
      case 'create':
        await prepare(part.location);
        await disk.createFile(part.location, Buffer.from(part.contents), part.mode);
        break;
      default:
        throw new Error(`A ${part.kind} part is never done without the journal.`);
    }
  }
}
