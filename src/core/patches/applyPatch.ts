import type { Draft } from '../changes/draft/draft';
import type { World } from '../changes/editors';
import { toProblem } from '../changes/problems';
import { encodeFile } from '../changes/text/encodings';
import { applyReplacements } from '../edits/replacements';
import { splitPath } from '../folders/definition/names';
import { addMoves } from '../refactorings/movePlan';
import { ifMissing, refuse } from '../storage/errors';
import { fitButForSpaces, fitHunks } from './fitHunks';
import { readPatch, type FilePatch, type Hunk } from './patchFormat';

/** Adds the parts that apply a patch below `root`. What does not fit becomes a `refused` part. Throws for a broken patch. */
export async function addPatch(draft: Draft, patch: string, root: string): Promise<void> {
  const commits = readPatch(patch);
  const folder = await draft.find(root, true);
  if (folder?.type !== 'folder')
    refuse(`'${root}' is not a folder. Pick the folder that the patch's paths start from.`);
  const applier = new Applier(draft.world, draft, folder.location);
  for (const files of commits) await applier.applyCommit(files);
}

interface Located extends FilePatch {
  readonly source: string | undefined;
  readonly destination: string | undefined;
}

class Applier {
  constructor(
    private readonly world: World,
    private readonly draft: Draft,
    private readonly root: string,
  ) {}

  /** All old paths of a commit name files as they were before it, so its parts cannot simply run in its order. */
  async applyCommit(files: readonly FilePatch[]): Promise<void> {
    const { draft } = this;
    const located: Located[] = [];
    for (const file of files)
      await this.orRefuse(this.root, file, async () => void located.push(await this.locate(file)));
    const each = async (
      wanted: (file: Located) => unknown,
      act: (file: Located, source: string, destination: string) => Promise<unknown>,
    ): Promise<void> => {
      for (const file of located.filter(wanted)) {
        const [source = '', destination = ''] = [file.source ?? file.destination, file.destination ?? file.source];
        await this.orRefuse(destination, file, async () => act(file, source, destination));
      }
    };
    await each(
      ({ transfer }) => transfer === 'copy',
      (_, from, to) => draft.add({ kind: 'copy', from, to }),
    );
    await each(
      ({ source, destination }) => source && destination,
      (file, source, destination) => this.edit(file, file.transfer === 'copy' ? destination : source),
    );
    await each(
      ({ destination }) => !destination,
      (file, location) => this.delete(file, location),
    );
    const moves = located.flatMap(({ transfer, source = '', destination = '' }) =>
      transfer === 'move' ? { from: source, to: destination } : [],
    );
    for (const { to } of moves) await this.makeRoom(to);
    await addMoves(draft, moves);
    await each(
      ({ source }) => !source,
      (file, location) => this.create(file, location),
    );
  }

  private async orRefuse(fallback: string, file: FilePatch, work: () => Promise<unknown>): Promise<void> {
    await work().catch(async (error: unknown) => {
      const location =
        fallback === this.root
          ? this.world.disk.paths.child(this.root, (file.to ?? file.from ?? '').split(/[\\/]/).at(-1) || '?')
          : fallback;
      await this.draft.add({
        kind: 'refused',
        location,
        name: 'cannot be applied',
        reason: toProblem(error, location).message,
        lines: file.hunks.flatMap(linesOf),
      });
    });
  }

  private async locate(file: FilePatch): Promise<Located> {
    const { from, to, transfer, unsupported } = file;
    if (unsupported)
      refuse(`The patch of '${to ?? from}' is for ${unsupported}. Apply that with git apply, and untick it here.`);
    const inside = async (path?: string): Promise<string | undefined> =>
      path === undefined ? path : this.inside(path);
    if (transfer || from === undefined || to === undefined)
      return { ...file, source: await inside(from), destination: await inside(to) };
    // A plain diff compares two copies, such as `x.orig` and `x`.
    for (const path of [to, from]) {
      const location = await this.inside(path);
      if (await this.draft.exists(location)) return { ...file, source: location, destination: location };
    }
    refuse(`'${to}' does not exist below '${this.root}'. Check that the patch is for this folder.`);
  }

  /** Throws for a path that leaves the root or enters a repository's own folder, be it through a link. */
  private async inside(path: string): Promise<string> {
    const { disk } = this.world;
    const names = path.split('/').filter((name) => name !== '' && name !== '.');
    const leaves = (): never =>
      refuse(`The path '${path}' leads out of '${this.root}'. Untick it, and check where the patch came from.`);
    if (/^([\\/]|[a-z]:)/i.test(path) || names.length === 0 || splitPath(path).includes('..')) leaves();
    let real = this.root;
    for (const name of names) {
      const problem = disk.paths.nameProblem(name);
      if (problem) refuse(`The path '${path}' cannot be used. ${problem}`);
      real = await this.draft.resolve(disk.paths.child(real, name));
    }
    const way = disk.paths.below(this.root, real) ?? leaves();
    if ([...names, ...way].some((name) => /^(\.git|git~1)$/i.test(name)))
      refuse(`The path '${path}' is inside .git, where a patch has no business. Untick it.`);
    return disk.paths.resolve(this.root, ...names);
  }

  private async edit({ hunks, executable }: Located, location: string): Promise<void> {
    const { draft } = this;
    if (executable !== undefined) await draft.add({ kind: 'mode', location, executable });
    if (hunks.length === 0) return;
    const base = await draft.read(location);
    const { text } = base.revision;
    const hasBom = (sign: string): boolean =>
      hunks[0]?.lines.find((line) => line.sign !== sign)?.text.startsWith('\ufeff') === true;
    if (hasBom('+') !== hasBom('-'))
      refuse(
        `The patch adds or removes the byte order mark of '${location}'. Change its encoding by hand, and untick this.`,
      );
    const { replacements, misfits } = fitHunks(text, withoutBom(hunks));
    await draft.edit(base, replacements);
    const butForSpaces = fitButForSpaces(text, misfits);
    for (const hunk of misfits) {
      const cause = butForSpaces.has(hunk)
        ? 'its lines differ from those in the file in spaces or tabs'
        : 'its lines are not in the file, or it has been applied already';
      const encoding = base.snapshot.file?.lossy
        ? ` The file is not valid ${base.snapshot.file.encoding}; check files.encoding.`
        : '';
      const reason = `The hunk for line ${hunk.line + 1} does not fit: ${cause}. Untick it to apply the rest.${encoding}`;
      await draft.add({ kind: 'refused', location, name: 'hunk does not fit', reason, lines: linesOf(hunk) });
    }
  }

  private async delete({ hunks }: Located, location: string): Promise<void> {
    const { text } = (await this.draft.read(location)).revision;
    const { replacements, misfits } = fitHunks(text, withoutBom(hunks));
    if (misfits.length > 0 || applyReplacements(text, replacements) !== '') {
      refuse(
        `The patch deletes '${location}', which holds other text than it expects. Untick this, or delete the file by hand.`,
      );
    }
    await this.draft.add({ kind: 'delete', location });
  }

  /** Git knows no empty folders, so a file may take the name of a folder whose files have all gone. */
  private async makeRoom(location: string): Promise<void> {
    const { disk } = this.world;
    const isEmptied = async (each: string): Promise<boolean> => {
      if (!(await this.draft.exists(each))) return true;
      if ((await disk.statLink(each).catch(ifMissing))?.type !== 'folder') return false;
      for (const { name } of await disk.readDirectory(each))
        if (!(await isEmptied(disk.paths.child(each, name)))) return false;
      return true;
    };
    if ((await this.draft.exists(location)) && (await isEmptied(location)))
      await this.draft.add({ kind: 'delete', location });
  }

  private async create({ hunks, executable }: Located, location: string): Promise<void> {
    await this.makeRoom(location);
    const text = hunks.flatMap(({ lines }) => lines.map((line) => line.text)).join('');
    const configured = this.world.editors.encodingFor(location);
    const encoding = text.startsWith('\ufeff') || configured.startsWith('utf') ? 'utf8' : configured;
    await this.draft.add({
      kind: 'create',
      location,
      contents: encodeFile(text, encoding, location),
      mode: executable ? 0o755 : undefined,
    });
  }
}

function withoutBom(hunks: readonly Hunk[]): Hunk[] {
  return hunks.map((hunk) => {
    const firsts = hunk.line > 0 ? [] : ['+', '-'].map((sign) => hunk.lines.find((line) => line.sign !== sign));
    return {
      ...hunk,
      lines: hunk.lines.map((line) =>
        firsts.includes(line) ? { ...line, text: line.text.replace(/^\ufeff/, '') } : line,
      ),
    };
  });
}

function linesOf({ lines }: Hunk): string[] {
  return lines.map(({ sign, text }) => sign + text);
}
