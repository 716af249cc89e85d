import { escapeTarget } from '../folders/definition/portableTarget';
import { variableNameProblem } from '../folders/definition/variables';
import { limits } from '../limits';
import { decodePercents } from '../storage/foreignLocation';
import { present } from '../util/collections';
import type { EclipseLink } from './projectFile';

/** Spells Eclipse's locations and variables as Refold's targets. */
export class TargetSpeller {
  /** The variables whose value depends on where the link is, and which are therefore written out in each link. */
  private readonly positional = new Set<string>();

  constructor(private readonly variables: ReadonlyMap<string, string>) {
    for (let pass = 0, known = -1; known !== this.positional.size && pass < limits.variableChain; pass++) {
      known = this.positional.size;
      for (const [name, value] of variables) {
        const uses = decodePercents(value).match(/[\p{L}\p{N}_]+/gu) ?? [];
        if (uses.some((used) => used === 'PARENT_LOC' || this.positional.has(used))) this.positional.add(name);
      }
    }
  }

  /** The project's variables, as the entry's. */
  entryVariables(): [string, string][] {
    const carried = [...this.variables].filter(([name]) => !this.positional.has(name) && !variableNameProblem(name));
    return carried.map(([name, value]) => [name, this.valueTarget(value, '', [])]);
  }

  /** @param parent The target of the folder that the link is in. */
  linkTarget({ text, isUri }: NonNullable<EclipseLink['location']>, parent: string): string {
    const path = isUri ? pathOfUri(text) : text.replaceAll('\\', '/');
    if (isAbsolute(path)) return escapeTarget(path);
    // A relative location is never relative to the project: its first segment is a variable.
    const [first = '', ...rest] = path.split('/');
    return [this.reference(/^\$\{(.*)\}$/.exec(first)?.[1] ?? first, parent, []), ...rest.map(escapeTarget)].join('/');
  }

  private valueTarget(value: string, parent: string, chain: readonly string[]): string {
    // What is not a valid URI is taken as a path.
    const path = /[\s{}\\]/.test(value)
      ? value.replaceAll('\\', '/').replace(/^file:\/(?=[a-z]:)|^file:/i, '')
      : pathOfUri(value);
    const braced =
      isAbsolute(path) || path.includes('${')
        ? path
        : path.replace(/^(?:PARENT-\d+-)?[\p{L}_][\p{L}\p{N}_]*(?=\/|$)/u, '$${$&}');
    return braced.replace(/\$\{([^{}]*)\}/g, (_, name: string) => this.reference(name, parent, chain));
  }

  private reference(name: string, parent: string, chain: readonly string[]): string {
    const [, levels, inner] = /^PARENT-(\d{1,3})-(.+)$/.exec(name) ?? [];
    if (inner !== undefined && chain.length < limits.variableChain)
      return this.reference(inner, parent, [...chain, name]) + '/..'.repeat(Number(levels));
    if (name === 'PARENT_LOC' && !this.variables.has(name)) return parent;
    const writtenOut = this.positional.has(name) && !chain.includes(name) && chain.length < 8;
    return writtenOut ? this.valueTarget(present(this.variables.get(name)), parent, [...chain, name]) : `\${${name}}`;
  }
}

function pathOfUri(uri: string): string {
  const file = /^file:(?:\/\/(?:localhost)?(?=\/))?(.*)$/is.exec(uri)?.[1];
  if (file !== undefined) return decodePercents(file).replace(/^\/(?=[a-z]:)/i, '');
  return /^[a-z][a-z\d+.-]+:/i.test(uri) ? uri : decodePercents(uri);
}

/** A path from a root or a drive, or a URI of any scheme. */
function isAbsolute(path: string): boolean {
  return /^(\/|[a-z][a-z\d+.-]*:)/i.test(path);
}
