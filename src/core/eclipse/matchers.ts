import type { Condition } from '../folders/definition/types';
import { messageOf } from '../storage/errors';
import { javaRegexCondition, wildcardCondition } from './patterns';
import type { EclipseMatcher } from './projectFile';

const nothing: Condition = { or: [] };
const dayMs = 86_400_000;

/**
 * As in Eclipse, a matcher that cannot be understood matches nothing; `note` is told why.
 * @param folder The path in the project of the folder that has the filter.
 */
export function conditionOf(
  matcher: EclipseMatcher,
  folder: readonly string[],
  note: (problem: string) => void,
): Condition {
  const parts = (): Condition[] => matcher.children.map((child) => conditionOf(child, folder, note));
  try {
    switch (matcher.id) {
      case 'org.eclipse.ui.ide.multiFilter':
        return attributeCondition(matcher.text, folder);
      case 'org.eclipse.core.resources.regexFilterMatcher':
        return javaRegexCondition(matcher.text, 'name', false);
      case 'org.eclipse.ui.ide.patternFilterMatcher':
        return wildcardCondition(matcher.text, 'name', true);
      case 'org.eclipse.ui.ide.andFilterMatcher':
        return { and: parts() };
      case 'org.eclipse.ui.ide.orFilterMatcher':
        // Eclipse's "or" of nothing is true.
        return matcher.children.length > 0 ? { or: parts() } : { and: [] };
      case 'org.eclipse.ui.ide.notFilterMatcher':
        return { not: { or: parts() } };
      default:
        note(`the matcher '${matcher.id}' is unknown`);
    }
  } catch (error) {
    note(`'${matcher.text}' cannot be carried over (${messageOf(error)})`);
  }
  return nothing;
}

/** `1.0-<key>-<operator>-<caseSensitive>-<isRegex>-<pattern>` */
function attributeCondition(text: string, folder: readonly string[]): Condition {
  const [, key = '', operator = '', caseSensitive, isRegex, pattern = ''] =
    /^\s*1\.0-([^-]*)-([^-]*)-([^-]*)-([^-]*)-(.*)$/s.exec(text) ?? [];
  const textual = isTrue(isRegex) ? javaRegexCondition : wildcardCondition;
  switch (key) {
    case 'name':
      return textual(pattern, key, !isTrue(caseSensitive));
    case 'location':
      // Eclipse on Windows tries it on a path with backslashes, which both kinds of pattern write doubled.
      return textual(pattern.replaceAll('\\\\', '/'), key, !isTrue(caseSensitive));
    case 'projectRelativePath':
      return {
        ...textual(pattern, 'path', !isTrue(caseSensitive)),
        ...(folder.length > 0 ? { pathPrefix: `${folder.join('/')}/` } : {}),
      };
    case 'length':
      return sizeCondition(
        operator,
        /^[+-]?\d+$/.test(pattern) && Math.abs(Number(pattern)) < 2 ** 31 ? Number(pattern) : 0,
      );
    case 'lastModified':
    case 'created':
      return timeCondition(
        key === 'created' ? key : 'modified',
        operator,
        /^-?\d+$/.test(pattern) ? Number(pattern) : 0,
      );
    case 'isReadOnly':
      return { readOnly: isTrue(pattern) };
    case 'isSymLink':
      return { symlink: isTrue(pattern) };
    default:
      throw new Error(key ? `the key '${key}' is unknown` : 'its version is not 1.0');
  }
}

function sizeCondition(operator: string, bytes: number): Condition {
  const above = (size: number): Condition => (size < 0 ? {} : { largerThan: size });
  const below = (size: number): Condition => ({ smallerThan: Math.max(size, 0) });
  if (operator === 'largerThan') return above(bytes);
  if (operator === 'smallerThan') return below(bytes);
  if (operator === 'equals') return { ...above(bytes - 1), ...below(bytes + 1) };
  throw new Error(`the operator '${operator}' is unknown`);
}

function timeCondition(time: 'modified' | 'created', operator: string, value: number): Condition {
  const at = (ms: number): string => new Date(Math.min(Math.max(ms, 0), Date.UTC(9999, 0))).toISOString();
  const day = value - (value % dayMs);
  if (operator === 'within') return { [`${time}Within`]: `${Math.min(Math.max(value, 0), 1e12)} s` };
  if (operator === 'before') return { [`${time}Before`]: at(value) };
  if (operator === 'after') return { [`${time}After`]: at(value + 1) };
  if (operator === 'equals') return { [`${time}After`]: at(day), [`${time}Before`]: at(day + dayMs) };
  throw new Error(`the operator '${operator}' is unknown`);
}

function isTrue(text: string | undefined): boolean {
  return text?.toLowerCase() === 'true';
}
