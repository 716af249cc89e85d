import * as vscode from 'vscode';
import { patternOf, type ReplaceQuery } from '../../core/refactorings/replaceQuery';
import { messageOf } from '../../core/storage/errors';

export interface ReplaceOptions extends ReplaceQuery {
  readonly includeDerived?: boolean;
}

const switches = [
  ['matchCase', 'case-sensitive', 'Match Case'],
  ['wholeWord', 'whole-word', 'Match Whole Word'],
  ['regex', 'regex', 'Use Regular Expression'],
  ['preserveCase', 'preserve-case', 'Preserve Case'],
  ['includeDerived', 'gear', 'Include Derived Files'],
] as const;

/** Asks what to find and what to put in its place. The options are buttons in the title. */
export function askQuery(title: string, last: ReplaceOptions): Promise<ReplaceOptions | undefined> {
  const box = vscode.window.createInputBox();
  let query = last;
  let field: 'find' | 'replace' = 'find';
  const buttons = switches.map(([key, icon, tooltip]) => ({ key, tooltip, iconPath: new vscode.ThemeIcon(icon) }));
  const problem = (): string | undefined => {
    try {
      return void patternOf(query);
    } catch (error) {
      return messageOf(error);
    }
  };
  const draw = (): void => {
    const on = buttons.filter(({ key }) => query[key]).map(({ tooltip }) => tooltip);
    const hint = !query.regex
      ? ''
      : field === 'find'
        ? ' Use \\n to match across lines.'
        : ' $1 is a group, \\n a line break.';
    box.title = `${title}: ${field === 'find' ? 'Find' : 'Replace With'}`;
    box.step = field === 'find' ? 1 : 2;
    box.prompt = `${on.length > 0 ? `On: ${on.join(', ')}.` : 'Plain text, in any case.'}${hint}`;
    box.buttons = field === 'find' ? buttons : [vscode.QuickInputButtons.Back, ...buttons];
    box.validationMessage = query.find === '' ? undefined : problem();
  };
  const enter = (next: typeof field): void => {
    field = next;
    box.value = query[field];
    box.valueSelection = undefined;
    draw();
  };
  Object.assign(box, { totalSteps: 2, ignoreFocusOut: true });
  enter('find');
  box.show();
  return new Promise<ReplaceOptions | undefined>((resolve) => {
    box.onDidChangeValue((value) => {
      query = { ...query, [field]: value };
      draw();
    });
    box.onDidTriggerButton((button) => {
      const key = buttons.find((each) => each === button)?.key;
      if (!key) return enter('find');
      query = { ...query, [key]: !query[key] };
      draw();
    });
    box.onDidAccept(() => {
      box.validationMessage = problem();
      if (box.validationMessage) return;
      if (field === 'find') enter('replace');
      else resolve(query);
    });
    box.onDidHide(() => resolve(undefined));
  }).finally(() => void box.dispose());
}
