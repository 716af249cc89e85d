/** What follows `---`, `+++` or `***`. */
export interface Label {
  /** Undefined for `/dev/null`. */
  readonly name: string | undefined;
  /** A date or a revision. */
  readonly remark: string;
}

const quotedName = /^"((?:[^"\\]|\\.)*)"/;
const escapes: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** No disk has longer paths, and the patterns here take time that grows with the square of the length. */
export const longestHeader = 8192;

/** Undoes the quoting of C, which git and diff use for odd names. */
export function unquoted(name: string): string {
  const inner = quotedName.exec(name)?.[1];
  if (inner === undefined) return name;
  return inner.replace(/\\([0-3][0-7]{2}|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : (escapes[code] ?? code),
  );
}

/** For where the tab before it has become spaces. */
const remarkStart =
  / +(?=\d{4}[-/]\d\d[-/]\d\d[ T]\d|(Mon|Tue|Wed|Thu|Fri|Sat|Sun),? +\w+ +\w+ |\((revision \d+|nonexistent|working copy|date \d+)\))/;

/** @param isGit Git always writes slashes, so a backslash is part of a name. Other tools on Windows separate with it. */
export function readLabel(text: string, isGit = false): Label {
  const rest = text.replace(/^[ \t]+/, '');
  const quoted = quotedName.exec(rest)?.[0];
  const end = rest.includes('\t') ? rest.indexOf('\t') : rest.search(remarkStart);
  const spelled = quoted ?? (end < 0 ? rest.replace(/[ \r]+$/, '') : rest.slice(0, end));
  const name = quoted || isGit ? unquoted(spelled) : spelled.replaceAll('\\', '/');
  return { name: name === '/dev/null' || name === '' ? undefined : name, remark: rest.slice(spelled.length).trim() };
}

/** Svn says so in words. */
export function saysAbsent({ name, remark }: Label): boolean {
  return name === undefined || remark.endsWith('(nonexistent)');
}

/** `diff -N` dates a file that is not there to the start of 1970, in its own time zone, which it may not name. */
export function hintsAbsent({ remark }: Label): boolean {
  if (remark.endsWith('(revision 0)')) return true;
  if (!/^(1970-01-01|1969-12-31) |^(Thu Jan +0?1 .* 1970|Wed Dec 31 .* 1969)/.test(remark)) return false;
  if (/\.\d*[1-9]/.test(remark)) return false;
  return /[+-]\d\d:?\d\d$/.test(remark) ? Date.parse(remark) === 0 : /\d\d:\d\d:00/.test(remark);
}

const firstFolder = /^[^/]+\//;

/**
 * Splits two names that may hold the separator themselves. They are of one file, so the best split is the one whose
 * halves end alike.
 */
export function splitNames(text: string, separator: string): [string, string] | undefined {
  let best: { names: [string, string]; likeness: number } | undefined;
  for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + 1)) {
    const halves = [text.slice(0, at), text.slice(at + separator.length)] as const;
    if (halves.some((half) => half.startsWith('"') && quotedName.exec(half)?.[0] !== half)) continue;
    const [old, fresh] = [unquoted(halves[0]), unquoted(halves[1])];
    let likeness = 0;
    while (likeness < old.length && old.at(-1 - likeness) === fresh.at(-1 - likeness)) likeness++;
    if (!best || likeness > best.likeness) best = { names: [old, fresh], likeness };
  }
  return best?.names;
}

/** Without `a/` and `b/`, or whatever one folder each git was told to write in their place. */
export function withoutPrefixes([old, fresh]: readonly [string, string]): [string, string] {
  const bare: [string, string] = [old.replace(firstFolder, ''), fresh.replace(firstFolder, '')];
  const isUsual = [old, fresh].every((name) => /^[abciwo12]\//.test(name)) && old[0] !== fresh[0];
  return isUsual || (old !== fresh && bare[0] === bare[1]) ? bare : [old, fresh];
}
