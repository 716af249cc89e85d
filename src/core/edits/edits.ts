import { buildTree, MalformedEditError } from './editTree';
import { Lines } from './lines';
import { Rendering } from './rendering';
import { applyReplacements, invert, stretchMapper, toEdit } from './replacements';
import { resolveGroups, switchedOff } from './selection';
import { Steps } from './steps';
import type { ClipRequest, Edit, EditGroup, Region, Step } from './types';

// The pure functions of the API. None changes its input, and each throws a `MalformedEditError` for a bad tree.

/** Law: applying `undo` to `text` gives the input back. */
export function apply(
  text: string,
  edit: Edit,
  groups: EditGroup[] = [],
): { text: string; regions: Record<number, Region | null>; undo: Edit } {
  const tree = buildTree(edit, text.length);
  const off = switchedOff(
    resolveGroups(tree, groups)
      .filter((_, index) => groups[index]?.enabled === false)
      .flat(),
  );
  const whole = new Rendering({ text }, tree);
  const rendering = off.size > 0 ? new Rendering({ text }, tree, off) : whole;
  const replacements = rendering.replacements();
  return {
    text: applyReplacements(text, replacements),
    regions: rendering.regions(),
    undo: toEdit(invert(text, replacements)),
  };
}

/** @param switched Groups, by index, that are to be on or off although the steps were written otherwise. */
export function applySteps(
  text: string,
  steps: Step[],
  switched: Record<number, boolean> = {},
): { text: string; undo: Edit; blocked: { group: number; reason: string }[] } {
  const all = Steps.on(text, steps);
  const result = all.evaluate((group) => switched[group] ?? all.groups[group]?.enabled !== false);
  const blocked = [...result.blocked].map(([group, cause]) => ({
    group,
    reason: whyBlocked(cause === undefined ? undefined : all.groups[cause]?.name),
  }));
  return { text: result.text, undo: toEdit(invert(text, result.replacements)), blocked };
}

function whyBlocked(causeName: string | undefined): string {
  return `It depends on ${causeName === undefined ? 'an earlier edit' : `'${causeName}'`}, which was switched.`;
}

export function clip(
  text: string,
  edit: Edit,
  groups: EditGroup[],
  request: ClipRequest,
): { current: string; preview: string } {
  return clipSteps(text, [{ edit, groups }], request);
}

/** A region of the text as it is, and as it would be with only the requested groups that are enabled. */
export function clipSteps(text: string, steps: Step[], request: ClipRequest): { current: string; preview: string } {
  const all = Steps.on(text, steps);
  const [offset, length] = request.region;
  if (!(offset >= 0 && length >= 0 && offset + length <= text.length)) {
    throw new MalformedEditError(
      `The region [${offset}, ${length}] is not inside the text, which is ${text.length} long.`,
    );
  }
  const wanted = new Set(request.groups);
  const result = all.evaluate((group) => wanted.has(group) && all.groups[group]?.enabled !== false, false);
  return {
    current: excerpt(text, offset, offset + length, request),
    preview: excerpt(result.text, ...stretchMapper(result.replacements)(offset, offset + length), request),
  };
}

function excerpt(text: string, start: number, end: number, { expand, surround }: ClipRequest): string {
  if (!expand) return text.slice(start, end);
  const lines = new Lines(text);
  const first = Math.max(lines.lineAt(start) - surround, 0);
  const last = Math.min(lines.lineAt(Math.max(start, end - 1)) + surround, lines.count - 1);
  return text.slice(lines.startOf(first), lines.endOf(last));
}
