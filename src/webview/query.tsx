import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Status } from '../core/preview/messages';
import { grammars, type Query, type QueryHistory, type QueryStep } from '../core/search/query';
import { Field } from './field';
import { act } from './host';
import { isMac } from './keys';
import { Icon, ToolButton } from './parts';

type Option = 'matchCase' | 'wholeWord' | 'regex' | 'structural' | 'preserveCase';

/** Each with its icon, its name, and the letter that switches it with Alt. */
const options: Record<Option, readonly [icon: string, label: string, letter: string]> = {
  matchCase: ['case-sensitive', 'Match Case', 'C'],
  wholeWord: ['whole-word', 'Match Whole Word', 'W'],
  regex: ['regex', 'Use Regular Expression', 'R'],
  structural: ['bracket', 'Match Code by Its Structure', 'S'],
  preserveCase: ['preserve-case', 'Preserve Case', 'P'],
};

const searchAgain = act('searchAgain');

interface QueryProps {
  readonly query: Query;
  readonly history: QueryHistory;
  readonly status: NonNullable<Status['search']>;
  readonly onChange: (query: Query) => void;
}

export function QueryForm({ query, history, status, onChange }: QueryProps): JSX.Element {
  const form = useRef<HTMLDivElement>(null);
  const { steps } = query;
  const change = (part: Partial<Query>): void => onChange({ ...query, ...part });
  const nextId = useRef(0);
  nextId.current = Math.max(nextId.current, ...steps.map(({ id }) => id + 1));
  useLayoutEffect(() => {
    const box = form.current?.querySelectorAll<HTMLTextAreaElement>('.step textarea')[2 * steps.length - 2];
    box?.focus();
    box?.select();
  }, [steps.length]);

  /** As in Search, Ctrl+Down and Ctrl+Up go from box to box, and on to the results. */
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!(event.ctrlKey || event.metaKey) || (event.key !== 'ArrowDown' && event.key !== 'ArrowUp')) return;
    const stops = [...document.querySelectorAll<HTMLElement>('.query textarea, .list')];
    stops[stops.indexOf(event.target as HTMLElement) + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div class="query" role="search" ref={form} onKeyDown={onKeyDown}>
      {steps.map((step, index) => (
        <Step
          key={step.id}
          step={step}
          number={steps.length > 1 ? index + 1 : undefined}
          history={history}
          problem={status.problem?.step === step.id ? status.problem.message : undefined}
          onChange={(next) => change({ steps: steps.flatMap((each) => (each === step ? (next ?? []) : each)) })}
        />
      ))}
      <div class="fields">
        <Field
          label="Files to include"
          placeholder="Files to include: *.c, src"
          value={query.include}
          history={history.include}
          onChange={(include) => change({ include })}
          onEnter={searchAgain}
        />
        <Field
          label="Files to exclude"
          value={query.exclude}
          history={history.exclude}
          onChange={(exclude) => change({ exclude })}
          onEnter={searchAgain}
        >
          <ToolButton
            icon="exclude"
            label="Use Exclude Settings and Ignore Files"
            pressed={query.useExcludeSettings}
            onUse={() => change({ useExcludeSettings: !query.useExcludeSettings })}
          />
          <ToolButton
            icon="tools"
            label="Include Files Marked as Derived"
            pressed={query.includeDerived}
            onUse={() => change({ includeDerived: !query.includeDerived })}
          />
        </Field>
      </div>
      <div class="links">
        <button type="button" class="tool" title="Search somewhere else" onClick={act('chooseScope')}>
          <Icon name="folder" />
          In {status.scope}
        </button>
        <button
          type="button"
          class="tool"
          title="Run another replace on the result"
          onClick={() => change({ steps: [...steps, { id: nextId.current, find: '', replace: '' }] })}
        >
          <Icon name="add" />
          Add Step
        </button>
      </div>
    </div>
  );
}

interface StepProps {
  readonly step: QueryStep;
  /** Undefined if it is the only one. */
  readonly number: number | undefined;
  readonly history: QueryHistory;
  readonly problem: string | undefined;
  /** Undefined removes it. */
  readonly onChange: (step: QueryStep | undefined) => void;
}

function Step({ step, number, history, problem, onChange }: StepProps): JSX.Element {
  const { find, replace, structural, deletes } = step;
  const change = (part: Partial<QueryStep>): void => onChange({ ...step, ...part });
  const named = (label: string): string => (number === undefined ? label : `${label}, step ${number}`);
  const counts = (option: Option): boolean => !structural || option === 'structural';
  const toggle = (option: Option): JSX.Element | false => {
    const [icon, label, letter] = options[option];
    const keys = isMac ? `⌥⌘${letter}` : `Alt+${letter}`;
    return (
      counts(option) && (
        <ToolButton
          icon={icon}
          label={`${label} (${keys})`}
          pressed={step[option] === true}
          onUse={() => change({ [option]: !step[option] })}
        />
      )
    );
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const option = (Object.keys(options) as Option[]).find((each) => event.code === `Key${options[each][2]}`);
    // On a Mac, Option alone types letters.
    if (!option || !counts(option) || !event.altKey || event.ctrlKey || event.metaKey !== isMac) return;
    change({ [option]: !step[option] });
    event.preventDefault();
    event.stopPropagation();
  };
  const problemId = problem && `problem-${step.id}`;
  return (
    <div class="step" onKeyDown={onKeyDown}>
      <div class="fields">
        <Field
          label={named('Find')}
          placeholder={structural ? 'Code to find: copy($A, $$$REST)' : named('Find')}
          value={find}
          history={history.find}
          multiline
          problem={problemId}
          onChange={(text) => change({ find: text })}
          onEnter={searchAgain}
        >
          {structural && (
            <select
              aria-label="Language"
              value={step.language ?? ''}
              onChange={(event) => change({ language: event.currentTarget.value || undefined })}
            >
              <option value="">Any language</option>
              {Object.entries(grammars).map(([id, [name]]) => (
                <option value={id}>{name}</option>
              ))}
            </select>
          )}
          {(['matchCase', 'wholeWord', 'regex', 'structural'] as const).map(toggle)}
        </Field>
        <Field
          label={named('Replace')}
          placeholder={deletes ? 'Nothing: the matches are deleted' : named('Replace')}
          value={replace}
          history={history.replace}
          multiline
          onChange={(text) => change({ replace: text, deletes: false })}
          onEnter={searchAgain}
        >
          {replace === '' && (
            <ToolButton
              icon="circle-slash"
              label="Replace with Nothing"
              pressed={deletes === true}
              onUse={() => change({ deletes: !deletes })}
            />
          )}
          {toggle('preserveCase')}
          {number !== undefined && (
            <ToolButton icon="close" label={`Remove Step ${number}`} onUse={() => onChange(undefined)} />
          )}
        </Field>
      </div>
      {problem && (
        <p id={problemId} class="fault" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}
