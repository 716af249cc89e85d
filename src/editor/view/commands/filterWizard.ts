import * as vscode from 'vscode';
import {
  ageHint,
  dateHint,
  parseAge,
  parseDate,
  parseSize,
  sizeHint,
} from '../../../core/folders/definition/quantities';
import type { Condition, Filter, Rule } from '../../../core/folders/definition/types';
import { messageOf } from '../../../core/storage/errors';
import { askText, pickOne } from '../../platform/pickers';

interface ConditionKind extends vscode.QuickPickItem {
  ask(title: string): Promise<Condition | undefined>;
}

function typed(
  label: string,
  hint: string,
  problemOf: (text: string) => string | undefined,
  make: (text: string) => Condition,
): ConditionKind {
  return {
    label,
    async ask(title) {
      const validateInput = (text: string): string | undefined =>
        text.trim() === '' ? `Type ${hint}.` : problemOf(text.trim());
      const text = await askText({
        title,
        prompt: `${label.replace('…', '')}: ${hint}.`,
        validateInput,
      });
      return text === undefined ? undefined : make(text.trim());
    },
  };
}

function quantity(
  label: string,
  key: keyof Condition,
  hint: string,
  parse: (text: string) => number | undefined,
): ConditionKind {
  return typed(
    label,
    hint,
    (text) => (parse(text) === undefined ? `Type ${hint}.` : undefined),
    (text) => ({ [key]: text }),
  );
}

function fixed(label: string, condition: Condition): ConditionKind {
  return { label, ask: () => Promise.resolve(condition) };
}

function regexProblem(text: string): string | undefined {
  try {
    new RegExp(text);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function combination(label: string, key: 'and' | 'or'): ConditionKind {
  return {
    label,
    async ask(title) {
      const parts: (string | Condition)[] = [];
      for (;;) {
        const part = await askCondition(`${title} › ${label.replace('…', '')} (${parts.length + 1})`);
        if (!part) return undefined;
        parts.push(shortest(part));
        const next =
          parts.length < 2
            ? 'more'
            : (await pickOne([{ label: 'Done' }, { label: 'Add Another Condition…' }], { title }))?.label;
        if (next === undefined) return undefined;
        if (next === 'Done') return { [key]: parts };
      }
    },
  };
}

const kinds: ConditionKind[] = [
  typed(
    'Glob…',
    'a pattern such as *.c or src/**/test',
    () => undefined,
    (glob) => ({ glob }),
  ),
  typed('Regular Expression on the Name…', 'a JavaScript regular expression', regexProblem, (regex) => ({ regex })),
  typed('Regular Expression on the Path…', 'a JavaScript regular expression', regexProblem, (regex) => ({
    regex,
    match: 'path',
  })),
  quantity('Larger Than…', 'largerThan', sizeHint, parseSize),
  quantity('Smaller Than…', 'smallerThan', sizeHint, parseSize),
  quantity('Modified Within…', 'modifiedWithin', ageHint, parseAge),
  quantity('Modified Before…', 'modifiedBefore', dateHint, parseDate),
  quantity('Modified After…', 'modifiedAfter', dateHint, parseDate),
  fixed('Read-Only', { readOnly: true }),
  fixed('Symbolic Link', { symlink: true }),
  fixed('New or Modified in Git', { git: 'changed' }),
  combination('All Of…', 'and'),
  combination('Any Of…', 'or'),
  {
    label: 'Not…',
    async ask(title) {
      const inner = await askCondition(`${title} › Not`);
      return inner && { not: shortest(inner) };
    },
  },
];

async function askCondition(title: string): Promise<Condition | undefined> {
  return (await pickOne(kinds, { title, placeHolder: 'What should it match?' }))?.ask(title);
}

/** Builds a filter from questions. Undefined if the user gives up at any of them. */
export async function askFilter(mode: 'include' | 'exclude'): Promise<Filter | undefined> {
  const title = mode === 'include' ? 'Include Only' : 'Exclude';
  const condition = await askCondition(title);
  const usual = mode === 'include' ? 'files' : 'both';
  const labels = { files: 'Files', folders: 'Folders', both: 'Files and Folders' };
  const members = (
    [usual, ...(['files', 'folders', 'both'] as const).filter((each) => each !== usual)] as const
  ).flatMap((each) => [
    { label: labels[each], description: 'at any depth', rule: { for: each === usual ? undefined : each } },
    {
      label: labels[each],
      description: 'directly in this folder',
      rule: { for: each === usual ? undefined : each, inherit: false },
    },
  ]);
  const scope =
    condition &&
    (await pickOne(members, {
      title,
      placeHolder: 'What should it apply to?',
      matchOnDescription: true,
    }));
  return scope && shortest({ ...condition, ...scope.rule });
}

function shortest(rule: Rule): Filter {
  const keys = Object.entries(rule).filter(([, value]) => value !== undefined);
  return keys.length === 1 && rule.glob !== undefined ? rule.glob : rule;
}
