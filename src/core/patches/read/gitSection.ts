import type { Work } from '../../util/async';
import { isHashOfNothing } from '../binaryPatch';
import { submoduleMode, type BinaryHunk, type Flaw, type Section, type Side } from '../sections';
import type { Cursor } from './cursor';
import { longestHeader, readLabel, saysAbsent, splitNames, unquoted, withoutPrefixes } from './headerNames';
import { readUnifiedHunks } from './unifiedHunks';

type OpenSide = { -readonly [Key in keyof Side]: Side[Key] };

const field =
  /^(old mode|new mode|deleted file mode|new file mode|(?:rename|copy) (?:from|to)|rename (?:old|new)|(?:dis)?similarity index|index) ([^]*)/;

/** Reads from a `diff --git` line on. Undefined if that line stands alone, as it may in a message. */
export function* readGitSection(cursor: Cursor, names: string, notes: string[]): Work<Section | undefined> {
  const start = cursor.index++;
  const [before, after]: [OpenSide, OpenSide] = [{}, {}];
  const transfer = readFields(cursor, before, after);
  const labels = [cursor.match(/^--- ([^]*)/)?.[1], cursor.match(/^\+\+\+ ([^]*)/, 1)?.[1]].filter(
    (label) => label !== undefined,
  );
  // A plain diff of another file may follow a section that needs no hunks.
  const needsHunks = before.hash !== after.hash && !(isHashOfNothing(before.hash) && isHashOfNothing(after.hash));
  const mayEnd = !needsHunks && (transfer !== undefined || before.mode !== after.mode);
  const hasLabels = labels.length === 2 && (!mayEnd || labels.every((label) => isAmong(names, label)));
  const [oldLabel, newLabel] = [before, after].map((side) => {
    const line = hasLabels && cursor.take(/^.{4}/)?.input;
    const label = line ? readLabel(line.slice(4, longestHeader), true) : undefined;
    if (label && saysAbsent(label)) side.absent = true;
    return label?.name;
  });
  const pair = oldLabel && newLabel ? ([oldLabel, newLabel] as const) : splitNames(names, ' ');
  if (!transfer) [before.name, after.name] = pair ? withoutPrefixes(pair) : [oldLabel, newLabel];

  const isBinary = Boolean(cursor.take(/^(GIT binary patch$|Binary files? .*(differ|has changed)$)/));
  if (isBinary) {
    after.binary = yield* readBinaryHunk(cursor);
    before.binary = yield* readBinaryHunk(cursor);
  }
  const { hunks, brokenHunks } = yield* readUnifiedHunks(cursor, notes);
  if (cursor.index === start + 1 && !cursor.ended) return undefined;

  const section = { before, after, transfer, rooted: true, hunks, brokenHunks, isBinary };
  const broken = (cause: string): Flaw => ({
    reason: `The section at line ${start + 1} of the patch is broken: ${cause}. Get the patch again, or untick this.`,
  });
  if ([before.mode, after.mode].includes(submoduleMode)) return { ...section, flaw: submoduleFlaw };
  if ((before.absent && after.absent) || (transfer && (before.absent || after.absent || !before.name || !after.name)))
    return { ...section, flaw: broken('its header contradicts itself') };
  if (isBinary || hunks.length + brokenHunks.length > 0 || after.absent) return section;
  // Only an empty file, a new name or a new mode can be had without hunks.
  const isWhole = before.absent
    ? !hasLabels || isHashOfNothing(after.hash) || after.hash === undefined
    : before.hash === after.hash && (transfer !== undefined || before.mode !== after.mode);
  if (!isWhole) brokenHunks.push(broken('it has a header, but no hunks'));
  return section;
}

function isAmong(names: string, label: string): boolean {
  const [name] = label.split('\t');
  return (
    name === '/dev/null' ||
    names.includes(
      String(name)
        .trimEnd()
        .replace(/^[ab]\//, ''),
    )
  );
}

export const submoduleFlaw: Flaw = {
  reason: 'This changes a submodule, which only git can do. Untick it, and check out that commit in the submodule.',
};

function readFields(cursor: Cursor, before: OpenSide, after: OpenSide): Section['transfer'] {
  let transfer: Section['transfer'];
  for (let match = cursor.take(field); match; match = cursor.take(field)) {
    const [key, value] = [String(match[1]), String(match[2])];
    const side = /^(old|deleted)|(from|old)$/.test(key) ? before : after;
    if (key.endsWith('mode')) side.mode = parseInt(value, 8);
    if (key.endsWith('file mode')) side.absent = true;
    if (/^(rename|copy)/.test(key)) {
      side.name = unquoted(value.slice(0, longestHeader));
      transfer = key.startsWith('copy') ? 'copy' : 'move';
    }
    const index = key === 'index' && /^([\da-f]+)\.\.([\da-f]+)(?: (\d+))?/.exec(value);
    if (index) [before.hash, after.hash] = [index[1], index[2]];
    if (index && index[3]) before.mode = after.mode = parseInt(index[3], 8);
  }
  // A file's mode is given for the side that has it, so it is the other that is absent.
  [before.absent, after.absent] = [after.absent, before.absent];
  return transfer;
}

function* readBinaryHunk(cursor: Cursor): Work<BinaryHunk | undefined> {
  const header = cursor.take(/^(literal|delta) (\d+)$/);
  if (!header) return undefined;
  const lines: string[] = [];
  for (let line; (line = cursor.take(/^[A-Za-z](\S{5})+$/));) {
    lines.push(line.input);
    if (cursor.mayPause) yield;
  }
  cursor.take(/^$/);
  return { kind: header[1] === 'delta' ? 'delta' : 'literal', size: Number(header[2]), lines };
}
