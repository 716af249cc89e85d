import type { Draft } from '../../core/changes/draft/draft';
import { refuse } from '../../core/storage/errors';
import { RealFiles } from '../../core/storage/identity';
import { exists } from '../../core/storage/lookups';
import { mapBounded, pacer } from '../../core/util/async';
import { present } from '../../core/util/collections';
import type { Workspace } from '../folders/workspace';

/** Keeps a tool's call to the workspace's folders and the targets of their entries. */
export class Confinement {
  private constructor(
    private readonly workspace: Workspace,
    private readonly files: RealFiles,
    /** As places, since a mapped drive gives a folder two real locations. */
    private readonly roots: readonly string[],
  ) {}

  static async of(workspace: Workspace): Promise<Confinement> {
    await workspace.ready;
    const { projects, disk } = workspace;
    if (projects.length === 0) refuse('No folder is open. Ask the user to open one.');
    const files = new RealFiles(disk);
    // An entry whose target cannot be reached lets nothing in, and does not hold up the others.
    const roots = await mapBounded(workspace.reach, (location) => files.of(location).catch(() => undefined));
    return new Confinement(
      workspace,
      files,
      roots.flatMap((root) => root?.place ?? []),
    );
  }

  /** @param follow Whether a link at its end is gone through, and not acted on itself. */
  async locate(path: string, follow: boolean): Promise<string> {
    const { disk, projects } = this.workspace;
    const { paths } = disk;
    if (path.trim() === '' || path.includes('\0') || /^[a-z][\w+.-]+:\/\//i.test(path))
      refuse(`'${path}' is no path. Give an absolute one, or one relative to the workspace folder, such as '.'.`);
    if (projects.length > 1 && !paths.isAbsolute(path)) {
      const folders = projects.map(({ location }) => `'${location}'`).join(', ');
      refuse(`'${path}' could be in any of the workspace's folders. Give an absolute path below one of ${folders}.`);
    }
    const location = paths.resolve(present(projects[0]).location, path);
    const real = await this.files.of(location, follow);
    this.assertInside(real.place, real.location, path);
    return location;
  }

  async locateExisting(path: string, follow: boolean): Promise<string> {
    const location = await this.locate(path, follow);
    if (!(await exists(this.workspace.disk, location))) refuse(`'${location}' does not exist. Check the path.`);
    return location;
  }

  /** Links, patches and references lead to files that the call does not name. */
  async assertChangesInside({ parts }: Draft): Promise<void> {
    for (const { location, destination } of parts) {
      if (pacer.due) await pacer.rest();
      for (const each of destination === undefined ? [location] : [location, destination])
        this.assertInside(await this.files.placeOf(each), each, each);
    }
  }

  private assertInside(place: string, real: string, spelt: string): void {
    const { paths } = this.workspace.disk;
    const ways = this.roots.map((root) => paths.exact.below(root, place)).filter((way) => way !== undefined);
    const leads = real === spelt ? 'is' : `leads to '${real}', which is`;
    if (ways.length === 0)
      refuse(`'${spelt}' ${leads} outside the workspace's folders and their Refold entries. Leave it out of the call.`);
    if (ways.every((way) => way.some((name) => name.toLowerCase() === '.git')))
      refuse(`'${spelt}' ${leads} in git's own folder. Leave it out of the call.`);
  }
}
