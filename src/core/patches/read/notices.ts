import type { Section } from '../sections';
import { submoduleFlaw } from './gitSection';
import { splitNames, unquoted } from './headerNames';

// Lines by which a tool says that a file differs, without saying how.

export const lacksContent =
  'The patch says that this binary file differs, but does not hold its content. Untick this and copy the file by hand, or make the patch with git diff --binary.';

const byHand = 'Untick this, and make that change by hand.';

export function flawed(reason: string, oldName?: string, newName = oldName): Section {
  return { before: { name: oldName }, after: { name: newName }, hunks: [], flaw: { reason } };
}

/** @param indexed The name on the `Index:` line before it. */
export function readNotice(line: string, indexed: string | undefined): Section | undefined {
  const [, kind, both] = /^(Binary files|Files|Symbolic links) (.+ and .+) differ$/.exec(line) ?? [];
  if (both !== undefined) {
    const reason = `The patch says that this differs, but not how. ${byHand}`;
    const names = splitNames(both, ' and ')?.filter((name) => name !== '/dev/null');
    return flawed(kind === 'Binary files' ? lacksContent : reason, names?.[0], names?.at(-1));
  }
  const [, folder, name] = /^Only in (.+?): (.+)$/.exec(line) ?? [];
  if (folder !== undefined && name !== undefined) {
    const reason = `The patch says that only one of the two folders has this, but not what it holds. Untick this, or make the patch with diff -ruN.`;
    return flawed(reason, `${unquoted(folder).replace(/\/$/, '')}/${unquoted(name)}`);
  }
  const [, old, was, fresh, is] = /^File (.+) is an? ([a-z ]+) while file (.+) is an? ([a-z ]+)$/.exec(line) ?? [];
  if (old !== undefined)
    return flawed(`The patch says that this ${was} becomes a ${is}, but not what that holds. ${byHand}`, old, fresh);
  const [, binary] = /^Binary file (.+) has changed$/.exec(line) ?? [];
  if (binary !== undefined || line.startsWith('Cannot display: ')) return flawed(lacksContent, binary ?? indexed);
  const [, owner] = /^Property changes on: (.+)$/.exec(line) ?? [];
  if (owner !== undefined) {
    const reason = 'This changes svn properties, which only svn can do. Untick it, and set them with svn propset.';
    return { ...flawed(reason, owner), rooted: true };
  }
  const [, submodule] = /^Submodule (.+) [\da-f]{7,}\.{2,3}[\da-f]{7,}/.exec(line) ?? [];
  return submodule === undefined ? undefined : { ...flawed(submoduleFlaw.reason, submodule), rooted: true };
}
