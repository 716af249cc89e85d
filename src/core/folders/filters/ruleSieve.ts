import { literally } from '../../util/patterns';

/** A piece of a rule that stands for itself, and that each path which the rule matches must hold. */
interface Needle {
  /** The source of a regular expression. Empty if the rule has no such piece. */
  readonly source: string;
  /** Whether it lies in the last name of the path. */
  readonly inName: boolean;
}

/**
 * Rules out, in one test, the names that no rule of an ignore file can speak of. Nearly all names are such, and trying
 * each rule on them takes longer than reading their folders.
 */
export class RuleSieve {
  private readonly forName: RegExp;
  private readonly forFolder: RegExp;

  constructor(rules: string, ignoreCase: boolean) {
    const needles = rules
      .split(/\r?\n/)
      .filter((line) => !/^#|^ *$/.test(line))
      .map(needleOf);
    const patternOf = (some: readonly Needle[]): RegExp =>
      new RegExp(some.length > 0 ? some.map(({ source }) => source).join('|') : '(?!)', ignoreCase ? 'i' : '');
    this.forName = patternOf(needles);
    this.forFolder = patternOf(needles.filter(({ inName }) => !inName));
  }

  /**
   * The test is false only for a name that no rule matches.
   * @param prefix The way from the folder of the rules to that of the names.
   */
  in(prefix: string): (name: string) => boolean {
    return this.forFolder.test(prefix) ? () => true : (name) => this.forName.test(name);
  }
}

function needleOf(line: string): Needle {
  const rule = line
    .replace(/^!/, '')
    .replace(/\[[!^]?[\w.~-]+\]/g, '?')
    .replace(/\/? *\r?$/, '');
  // What follows an escape or a bracket of another kind is left unread.
  const [understood = ''] = rule.split(/[[\\]/);
  const name = understood === rule ? rule.slice(rule.lastIndexOf('/') + 1) : '';
  const run = longestRunIn(name);
  if (run === '') return { source: literally(longestRunIn(understood)), inName: false };
  const start = name.indexOf(run);
  const [before, after] = [start === 0 ? '^' : '', start + run.length === name.length ? '$' : ''];
  return { source: before + literally(run) + after, inName: true };
}

function longestRunIn(glob: string): string {
  return (glob.match(/[\w.~#$@+-]+/g) ?? []).reduce(
    (longest, run) => (run.length > longest.length ? run : longest),
    '',
  );
}
