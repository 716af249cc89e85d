import type { Node } from 'jsonc-parser';
import type { Draft, DraftText } from '../changes/draft/draft';
import { nodeAt } from '../folders/definition/editFoldersFile';
import { splitPath } from '../folders/definition/names';
import { escapeTarget, portableTarget } from '../folders/definition/portableTarget';
import { locationIfAny } from '../folders/definition/variables';
import type { EntryLayout } from '../folders/tree/layout';
import type { Places } from './places';
import { inStyleOf, wayDown, wayTo } from './relativePaths';
import type { Site } from './sites';

/** The targets in a folders file, and the paths below them that it has settings or marks for. */
export async function entrySites(draft: Draft, file: DraftText, entries: readonly EntryLayout[]): Promise<Site[]> {
  const { text } = file.revision;
  const { paths } = draft.world.disk;
  const real = async (location: string, follow = false): Promise<string> =>
    paths.exact.key(await draft.resolve(location, follow));
  const sites: Site[] = [];
  const add = (node: Node, standing: Site['standing'], spell: (places: Places) => string | undefined): void => {
    const spelt = (places: Places): string | undefined => {
      const value = spell(places);
      return value === undefined || value === node.value ? undefined : JSON.stringify(value).slice(1, -1);
    };
    sites.push({ spans: [[node.offset + 1, node.offset + node.length - 1]], standing, spell: spelt });
  };

  for (const { jsonPath, variables } of entries) {
    const node = nodeAt(text, [...jsonPath, 'target']);
    const written = node?.type === 'string' ? String(node.value) : undefined;
    const named = written === undefined ? undefined : locationIfAny(written.trim(), variables);
    if (!node || written === undefined || named === undefined) continue;
    const [target, inside] = [await real(named), await real(named, true)];
    const variable = /^\$\{[^{}]*\}/.exec(written)?.[0];
    const start = await real((variable && locationIfAny(variable, variables)) ?? variables.workspaceFolder, true);
    add(node, 'sure', (places) => {
      const place = places.placeOf(target);
      if (place === target) return undefined;
      if (paths.isAbsolute(written)) return escapeTarget(paths.withSlashes(place));
      const way = variable === undefined && !written.includes('${') ? wayTo(start, place) : wayDown(start, place);
      if (way === undefined) return portableTarget(place, variables);
      return variable === undefined
        ? inStyleOf(written, escapeTarget(way))
        : [variable, escapeTarget(way)].filter(Boolean).join('/');
    });

    const keys = ['folders', 'marks']
      .flatMap((table) => nodeAt(text, [...jsonPath, table])?.children ?? [])
      .flatMap(({ children }) => children?.[0] ?? []);
    for (const key of keys) {
      const member = paths.resolve(inside, ...splitPath(String(key.value)));
      const others = new Set(
        keys.filter(({ parent }) => parent?.parent === key.parent?.parent).map(({ value }) => String(value)),
      );
      add(key, 'setting', (places) => {
        const way = wayDown(places.placeOf(inside), places.placeOf(member));
        const isHeld = (own: string): boolean =>
          others.has(own) && places.placeOf(paths.resolve(inside, own)) === paths.resolve(inside, own);
        return !way || way === splitPath(String(key.value)).join('/') || isHeld(way) ? undefined : way;
      });
    }
  }
  return sites;
}
