import path from 'node:path';
import { parse as parseJsonc } from 'jsonc-parser';
import { parseRawGrammar } from 'vscode-textmate';
import { fs } from '../storage/systemFs';
import type { TokenRule } from './types';

const mostIncludes = 10;

/** The rules of a colour theme, after those of the themes that it includes. Throws if a file cannot be read. */
export function rulesOfTheme(file: string, depth = 0): TokenRule[] {
  const text = fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  // The reader of grammars is the one at hand that takes a property list.
  const theme: unknown = text.trimStart().startsWith('<') ? parseRawGrammar(text, 'theme.plist') : parseJsonc(text);
  const { include, tokenColors, settings } = (theme ?? {}) as Record<string, unknown>;
  return [include, tokenColors ?? settings].flatMap((each) =>
    typeof each === 'string' && depth < mostIncludes
      ? rulesOfTheme(path.resolve(path.dirname(file), each), depth + 1)
      : tokenRulesIn(each),
  );
}

/** Those that give a scope a colour. */
export function tokenRulesIn(list: unknown): TokenRule[] {
  return (Array.isArray(list) ? (list as unknown[]) : []).flatMap((rule) => {
    const { scope, settings } = (rule ?? {}) as Partial<TokenRule>;
    const foreground: unknown = settings?.foreground;
    const hasScope = [scope].flat().every((each) => typeof each === 'string' && each !== '');
    return hasScope && typeof foreground === 'string' ? { scope, settings: { foreground } } : [];
  });
}
