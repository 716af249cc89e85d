import type { Draft } from '../changes/draft/draft';
import { ifMissing, refuse } from '../storage/errors';
import { mapBounded, paced, pacer } from '../util/async';
import { present } from '../util/collections';
import { Batch, type Job } from './batch';
import { FileSteps } from './fileSteps';
import { Findings } from './findings';
import { isForbidden, PatchRoot } from './patchRoot';
import { readable, signedLinesOf, type Patch, type Section } from './sections';
import { reversedPatch } from './series';
import { nameSections, type Naming } from './stripLevels';

const mostNotes = 8;

interface PatchOptions {
  readonly reverse?: boolean;
  /** Stops after so many, for something to show while the rest is worked out. */
  readonly firstSections?: number;
  /** The files that it may change. The sections for others are skipped. */
  readonly only?: readonly string[];
}

/**
 * Adds the parts that apply a patch below a folder. What cannot be applied becomes a `refused` part. Gives what the user
 * should know before applying it.
 */
export async function addPatch(
  draft: Draft,
  given: Patch,
  folder: string,
  { reverse = false, firstSections = Infinity, only }: PatchOptions = {},
): Promise<{ notes: string[]; skipped: string[] }> {
  const patch = reverse ? await paced(reversedPatch(given)) : given;
  const root = await PatchRoot.open(draft, folder);
  const findings = new Findings(draft);
  const steps = new FileSteps(draft, root, findings, patch.isText);
  const notes = [...patch.notes];
  const wanted = new Set(patch.commits.flat().slice(0, firstSections));
  const commits = patch.commits.map((sections) => sections.filter((section) => wanted.has(section)));
  const namings = await nameSections(root, commits.flat(), notes);
  const firstPart = draft.parts.length;
  const skipped = new Set<string>();
  const keyOf = async (location: string): Promise<string> =>
    draft.world.disk.paths.exact.key(await draft.resolve(location).catch(() => location));
  const scope = only && new Set(await mapBounded(only, keyOf));
  const leavesOut = async (location: string): Promise<boolean> => {
    const isOutside = !scope?.has(await keyOf(location));
    if (isOutside) skipped.add(`'${location}' is not among the chosen files, so the patch leaves it alone.`);
    return isOutside;
  };
  for (const sections of commits) {
    let batch = new Batch(draft, root, steps, findings);
    for (const section of sections) {
      if (pacer.due) await pacer.rest();
      const naming = present(namings.get(section));
      const listedAt = (): string => root.locateAnyway(naming.after ?? naming.before);
      if (section.flaw) {
        if (scope && (naming.after ?? naming.before) && (await leavesOut(listedAt()))) continue;
        const lines = section.flaw.lines ?? section.hunks.flatMap(signedLinesOf);
        await findings.addFlaw(listedAt(), 'cannot be applied', { ...section.flaw, lines });
        continue;
      }
      const exists = async (location: string): Promise<boolean> => batch.fills(location) || draft.exists(location);
      const job = await jobFor(section, naming, root, exists).catch((error: unknown) =>
        findings.addFailure(listedAt(), error, section.hunks, []),
      );
      if (!job) continue;
      if (scope && (await leavesOut(job.from))) continue;
      // A later commit may edit it under its new name.
      scope?.add(await keyOf(job.to));
      if (!(await batch.admits(job))) {
        await batch.run();
        batch = new Batch(draft, root, steps, findings);
      }
      batch.add(job);
    }
    await batch.run();
  }
  await deleteEmptiedFolders(draft, root.location, firstPart);
  const all = [...findings.notes(reverse), ...new Set(notes)];
  const rest = all.length > mostNotes ? [`There are ${all.length - mostNotes} more notes like these.`] : [];
  return { notes: all.slice(0, mostNotes).concat(rest), skipped: [...skipped] };
}

async function jobFor(
  section: Section,
  { before, after, aliases }: Naming,
  root: PatchRoot,
  exists: (location: string) => Promise<boolean>,
): Promise<Job> {
  const locate = (path: string | undefined): string =>
    root.locate(path ?? refuse(tooFewFolders(String(section.after.name ?? section.before.name))));
  if (section.transfer) return { kind: section.transfer, section, from: locate(before), to: locate(after) };
  const job = (kind: Job['kind'], location: string): Job => ({ kind, section, from: location, to: location });
  if (section.before.absent) return job('create', locate(after));

  // A plain diff compares two copies, such as `x.orig` and `x`. As in patch, the plainer name is the file's own.
  const names = [before ?? [], after ?? []].flat().sort(byPlainness);
  const kind = section.after.absent ? 'delete' : 'edit';
  for (const path of [...names, ...aliases].filter((each) => !isForbidden(each)))
    if (await exists(locate(path))) return job(kind, locate(path));
  const [hunk] = section.hunks;
  const startsEmpty = section.hunks.length === 1 && hunk?.oldLine === 0 && hunk.lines.every(({ sign }) => sign === '+');
  const isNew = kind === 'edit' && startsEmpty && section.before.hash === undefined;
  return job(isNew ? 'create' : kind, locate(names.find((path) => !isForbidden(path)) ?? names[0]));
}

function tooFewFolders(name: string): string {
  return `'${readable(name)}' lies above the folder that the rest of the patch is for. Untick it, or pick another folder.`;
}

function byPlainness(a: string, b: string): number {
  const [one, other] = [a.split('/'), b.split('/')];
  return one.length - other.length || present(one.at(-1)).length - present(other.at(-1)).length || a.length - b.length;
}

/** Git and patch leave no folder behind whose last file they took. */
async function deleteEmptiedFolders(draft: Draft, root: string, firstPart: number): Promise<void> {
  const { paths } = draft.world.disk;
  const folders = new Set<string>();
  for (const { part, location, problem } of draft.parts.slice(firstPart)) {
    if (pacer.due) await pacer.rest();
    if ((part.kind !== 'delete' && part.kind !== 'move') || problem) continue;
    for (const folder of paths.ancestors(location)) if (paths.below(root, folder)?.length) folders.add(folder);
  }
  for (const location of [...folders].sort((a, b) => b.length - a.length)) {
    if (pacer.due) await pacer.rest();
    // A link may have taken the place of a folder above it, and may lead in a circle.
    const entry = await draft.find(location).catch(ifMissing);
    if (entry?.type === 'folder' && entry.location === location && (await draft.namesIn(location)).length === 0)
      await draft.add({ kind: 'delete', location, name: 'emptied folder' });
  }
}
