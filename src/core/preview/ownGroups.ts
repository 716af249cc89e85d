import type { Edit, EditGroup, Step } from '../edits/types';

/** A well-formed step with a nameless group added for each edit that has none, so that each has a checkbox. */
export function withOwnGroups(step: Step): Required<Step> {
  const { edit, groups = [] } = step;
  const grouped = new Set(groups.flatMap(({ edits }) => edits));
  const isCovered = ({ id, kind, children = [] }: Edit): boolean =>
    (id !== undefined && grouped.has(id)) || ((kind === 'multi' || kind === 'marker') && children.every(isCovered));
  if (isCovered(edit)) return { edit, groups };

  const ids = new Set<number | undefined>();
  const collect = ({ id, children = [] }: Edit): void => {
    ids.add(id);
    children.forEach(collect);
  };
  collect(edit);
  let next = 0;
  const added: EditGroup[] = [];
  const cover = (each: Edit): Edit => {
    if (isCovered(each)) return each;
    if (each.kind === 'multi' || each.kind === 'marker') return { ...each, children: each.children?.map(cover) };
    while (ids.has(next)) next++;
    const id = each.id ?? next++;
    added.push({ name: '', edits: [id] });
    return { ...each, id };
  };
  return { edit: cover(edit), groups: [...groups, ...added] };
}
