import { forEachPaced, pacer } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import { isForbidden, type PatchRoot } from './patchRoot';
import { readable, type Section } from './sections';

/** The paths below the root that a section may mean. */
export interface Naming {
  readonly before: string | undefined;
  readonly after: string | undefined;
  readonly aliases: readonly string[];
}

/** How many leading folders of the old name and of the new one are no part of the path. */
type Strip = readonly [old: number, fresh: number];

/** Enough sections to tell a level by. */
const sampleSize = 64;
const deepest = 32;

/**
 * Does what `-p` does for patch, unasked. The folders in which a file's two names differ go first; more or fewer go if
 * only then the files are there. Sections whose names start alike get the same level.
 */
export async function nameSections(
  root: PatchRoot,
  sections: readonly Section[],
  notes: string[],
): Promise<Map<Section, Naming>> {
  // Git compares two folders outside a repository too, and then its names start with those.
  const isOfRepository = !sections.some((section) => section.rooted && ownStrip(section));
  const groups = new Map<string | undefined, Section[]>();
  await forEachPaced(sections, (section) => {
    const key = section.rooted && isOfRepository ? undefined : firstFolderOf(section);
    getOrCreate(groups, key, () => []).push(section);
  });
  const namings = new Map<Section, Naming>();
  const sides = new Map<string, number>();
  await forEachPaced(sections, (section) => {
    const strip = ownStrip(section);
    if (strip) sides.set(folderOf(section.before.name), strip[0]).set(folderOf(section.after.name), strip[1]);
  });
  for (const [key, group] of groups) {
    const isUsual = key === 'a' || key === 'b';
    const shared = key === undefined ? 0 : (sides.get(key) ?? Number(isUsual && group.some(hasOneName)));
    const stripOf = (section: Section): Strip => ownStrip(section) ?? [shared, shared];
    const at = (section: Section, level: number): Naming => namingAt(section, stripOf(section), level);
    const sample = group.filter(({ flaw }) => !flaw).slice(0, sampleSize);
    const isKnown = key === undefined || (isUsual && shared === 1);
    const level = await (isKnown ? levelOfKnownTop : levelOfUnknownTop)(root, sample, at, shared > 0);
    await forEachPaced(group, (section) => namings.set(section, at(section, level)));
    const [example] = sample;
    if (example && level > 0) {
      const [given, taken] = [0, level].map((each) => readable(String(pathsOf(at(example, each))[0])));
      notes.push(`Leading folders of the patch's paths are left out: '${given}' is taken for '${taken}'.`);
    }
  }
  return namings;
}

type NamingAt = (section: Section, level: number) => Naming;

/** For paths from the top of a project. They lose folders only if the root is the last of those, by its name. */
async function levelOfKnownTop(root: PatchRoot, sample: readonly Section[], at: NamingAt): Promise<number> {
  const paths = sample.flatMap((section) => pathsOf(at(section, 0)));
  for (const path of ['.git', ...paths]) if (await root.has(present(path.split('/')[0]))) return 0;
  const [first] = paths;
  if (first === undefined || paths.some(isForbidden)) return 0;
  const folders = foldersOf(first);
  for (let level = folders.length; level > 0; level--) {
    const top = folders.slice(0, level);
    if (root.endsWith(top) && paths.every((path) => path.startsWith(`${top.join('/')}/`))) return level;
  }
  return 0;
}

async function levelOfUnknownTop(
  root: PatchRoot,
  sample: readonly Section[],
  at: NamingAt,
  hasPrefix: boolean,
): Promise<number> {
  const namesOf = ({ before, after }: Section): string[] => [...new Set([before.name ?? [], after.name ?? []].flat())];
  // A lone path that leaves the root is refused, and not cut down until it fits.
  if (sample.some((section) => namesOf(section).length === 1 && namesOf(section).some(isForbidden))) return 0;
  const depth = Math.min(deepest, Math.max(0, ...sample.flatMap(namesOf).map((name) => name.split('/').length)));
  const deeper = Array.from({ length: depth }, (_, level) => level);
  const shallower = hasPrefix || sample.some(ownStrip) ? deeper.map((level) => -level - 1) : [];
  // As in `diff /tmp/old.c src/new.c`: the shorter name is likely to be meant as it stands.
  const isLopsided = sample.map(ownStrip).some((strip) => strip && strip[0] !== strip[1]);
  const levels = isLopsided ? [...shallower.toReversed(), ...deeper] : [...deeper, ...shallower];

  const bestBy = async (
    tried: number[],
    counts: (path: string, section: Section, level: number) => Promise<boolean>,
  ): Promise<number | undefined> => {
    let best: { level: number; score: number } | undefined;
    for (const level of tried) {
      let score = 0;
      for (const section of sample) {
        if (pacer.due) await pacer.rest();
        const found = await Promise.all(pathsOf(at(section, level)).map((path) => counts(path, section, level)));
        if (found.includes(true)) score++;
      }
      if (score > (best?.score ?? 0)) best = { level, score };
      if (score === sample.length) break;
    }
    return best?.level;
  };
  const typeAt = async (path: string): Promise<string | undefined> => (await root.probe(path))?.type;
  // A file that is to be deleted may be gone already, with its folder, and must not be taken for a namesake above.
  const isFile = async (path: string, { before, after }: Section, level: number): Promise<boolean> =>
    !before.absent && !(after.absent && hasPrefix && level > 0) && ![undefined, 'folder'].includes(await typeAt(path));
  const isInFolder = async (path: string): Promise<boolean> =>
    path.includes('/') && (await typeAt(path.slice(0, path.lastIndexOf('/')))) !== undefined;
  if (hasPrefix && !isLopsided) {
    const paths = sample.flatMap((section) => pathsOf(at(section, 0)));
    for (const path of paths) if (path.includes('/') && (await typeAt(present(path.split('/')[0])))) return 0;
  }
  const level = (await bestBy(levels, isFile)) ?? (hasPrefix ? 0 : await bestBy(deeper, isInFolder));
  return level ?? Number(sample.some((section) => nameOfTree.test(firstFolderOf(section))));
}

/** What people call the two copies of a project that they compare. */
const nameOfTree = /^(old|new|orig)$|[.-](old|new|orig)$|-\d+\.\d/;

function pathsOf({ before, after, aliases }: Naming): string[] {
  return [after ?? [], before ?? [], aliases].flat();
}

function hasOneName({ before, after }: Section): boolean {
  return before.name === undefined || after.name === undefined;
}

function namingAt(section: Section, [old, fresh]: Strip, level: number): Naming {
  const stripped = (name: string | undefined, count: number): string | undefined => {
    if (name === undefined) return undefined;
    // Old versions of diff double the slash after a folder that was given with one.
    const names = name.split(hasOneName(section) ? '/' : /\/+/).filter((each) => each !== '.');
    return names.slice(Math.max(count + level, 0)).join('/') || undefined;
  };
  return {
    before: stripped(section.before.name, old),
    after: stripped(section.after.name, fresh),
    aliases: (section.aliases ?? []).flatMap((name) => stripped(name, fresh) ?? []),
  };
}

function foldersOf(name: string): string[] {
  return name
    .split(/\/+/)
    .slice(0, -1)
    .filter((each) => each !== '.');
}

/** A dot for a name without one. */
function folderOf(name: string | undefined): string {
  return (name === undefined ? undefined : foldersOf(name)[0]) ?? '.';
}

function firstFolderOf({ before, after }: Section): string {
  return folderOf(after.name ?? before.name);
}

/** Undefined unless the section's two names are of one file in different folders. */
function ownStrip({ before, after, transfer }: Section): Strip | undefined {
  if (transfer || before.name === undefined || after.name === undefined || before.name === after.name) return undefined;
  const [old, fresh] = [foldersOf(before.name), foldersOf(after.name)];
  while (old.length > 0 && old.at(-1) === fresh.at(-1)) [old, fresh].forEach((folders) => folders.pop());
  return old.length + fresh.length > 0 ? [old.length, fresh.length] : undefined;
}
