import { refuse, ResourceError } from '../../storage/errors';
import { splitExtension, type Paths } from '../../storage/paths';
import type { Resource } from '../tree/entryTree';
import { FloatingFile, type FlatSource } from '../tree/floatingFile';
import type { Member } from '../tree/member';
import type { ShownFolder } from '../tree/shownFolder';

/** Where a name that is not shown yet would be on disk. */
export interface Placement {
  readonly location: string;
  /** Call before the file is made, so that it shows under the name asked for. The result takes that back. */
  keepName(): () => void;
}

/** The real folder that a folder's new members go to. Throws the reason if it can have none. */
export function realFolderOf(folder: ShownFolder): string {
  const name = folder.path.join('/');
  if (folder.virtual) {
    refuse(
      `'${name}' is a virtual folder: it holds only links and virtual folders. Create the file elsewhere, then link it here.`,
    );
  }
  if (folder.targetProblem || !folder.location)
    throw new ResourceError('Unavailable', folder.targetProblem ?? `'${name}' has no real folder. Correct its target.`);
  return folder.location;
}

/**
 * In a flattened folder a new file goes to the target, and a renamed or duplicated one stays in its own real folder.
 * The name of a file that is gone still means that file, so that undoing a delete puts it back where it was.
 *
 * @param source What is being moved or copied to this name.
 */
export function place(
  paths: Paths,
  folder: ShownFolder,
  name: string,
  type: Member['type'],
  source?: Resource,
): Placement {
  const realFolder = realFolderOf(folder);
  const floating = source?.member instanceof FloatingFile ? source.member : undefined;
  const realName = (floating && source?.parent.flattening?.names.withoutLabel(name, floating)) ?? name;
  const flat = folder.directory?.flat;
  if (!flat) return { location: checkedChild(paths, realFolder, realName), keepName: () => () => undefined };
  if (type === 'folder') {
    refuse(`'${folder.path.join('/')}' is flattened, so it shows no folders. Use its real folder, '${realFolder}'.`);
  }

  const { names } = flat.folder;
  const holder = names.holderOf(name);
  if (holder?.present && holder !== floating) {
    throw new ResourceError('FileExists', `'${name}' cannot be told apart from '${holder.name}'. Choose another name.`);
  }
  const sibling = source?.parent.flattening === flat.folder ? floating : undefined;
  const returning = holder && !holder.present && (!sibling || holder.name !== holder.realName) ? holder : undefined;
  const home: FlatSource = (returning ?? sibling ?? flat).source;
  const nameOnDisk = returning?.realName ?? realName;
  return {
    location: checkedChild(paths, home.location, nameOnDisk),
    keepName: () => names.pin(name, home, nameOnDisk),
  };
}

export function checkedChild(paths: Paths, folder: string, name: string): string {
  const problem = paths.nameProblem(name);
  return problem ? refuse(problem) : paths.child(folder, name);
}

/** The first of `name`, `name copy`, `name copy 2` and so on that is free; the extension stays last. */
export async function freeCopyName(name: string, taken: (name: string) => Promise<boolean>): Promise<string> {
  const [stem, extension] = splitExtension(name);
  for (let count = 0; ; count++) {
    const candidate = count === 0 ? name : `${stem} copy${count > 1 ? ` ${count}` : ''}${extension}`;
    if (!(await taken(candidate))) return candidate;
  }
}
