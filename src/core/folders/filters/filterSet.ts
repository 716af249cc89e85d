import type { Filter, FolderSettings } from '../definition/types';
import type { Batch, Candidate, Matcher } from './conditions';

/** A filter as it applies to one folder. Plain data, so that two sets can be compared. */
export interface ActiveFilter {
  readonly mode: 'include' | 'exclude';
  readonly members: 'files' | 'folders' | 'both';
  readonly inherit: boolean;
  readonly condition: Filter;
  /** The way from the folder that declares the filter to this one; see `Matcher`. */
  readonly prefix: string;
}

export function declaredFilters(settings: FolderSettings): ActiveFilter[] {
  const declare = (mode: ActiveFilter['mode'], filter: Filter): ActiveFilter => {
    const rule = typeof filter === 'string' ? {} : filter;
    // To include "src/" is to include the files in it.
    const folderGlob = mode === 'include' && typeof filter === 'string' && /[\\/]$/.test(filter);
    return {
      mode,
      members: rule.for ?? (mode === 'include' ? 'files' : 'both'),
      inherit: rule.inherit ?? true,
      condition: folderGlob ? `${/[\\/]./.test(filter) ? '' : '**/'}${filter}**` : filter,
      prefix: '',
    };
  };
  return (['include', 'exclude'] as const).flatMap((mode) =>
    (settings[mode] ?? []).map((filter) => declare(mode, filter)),
  );
}

/** The filters in force in a member folder: those it inherits, and its own. */
export function filtersBelow(
  filters: readonly ActiveFilter[],
  name: string,
  own?: FolderSettings,
): readonly ActiveFilter[] {
  if (filters.length === 0 && !own) return filters;
  return [
    ...filters.filter(({ inherit }) => inherit).map((filter) => ({ ...filter, prefix: `${filter.prefix}${name}/` })),
    ...declaredFilters(own ?? {}),
  ];
}

/** A candidate stays if it matches one of the includes for its type, or there are none; and no exclude. */
export async function applyFilters(
  filters: readonly ActiveFilter[],
  batch: Batch,
  matcherOf: (condition: Filter) => Matcher,
): Promise<Candidate[]> {
  const answers: boolean[][] = [];
  for (const { condition, prefix } of filters) answers.push(await matcherOf(condition)(batch, prefix));
  return batch.candidates.filter(({ folder }, index) => {
    let included: boolean | undefined;
    for (const [position, { mode, members }] of filters.entries()) {
      if (members === (folder ? 'files' : 'folders')) continue;
      const matches = answers[position]?.[index] === true;
      if (mode === 'include') included ||= matches;
      else if (matches) return false;
    }
    return included ?? true;
  });
}
