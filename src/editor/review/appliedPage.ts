import * as vscode from 'vscode';
import { Lines } from '../../core/edits/lines';
import type { Finished, PageMessage } from '../../core/preview/messages';
import type { Naming } from '../../core/preview/partItems';
import type { Item, Proposal } from '../../core/preview/proposal';
import { visible } from '../../core/preview/spans';
import { Tally } from '../../core/preview/tally';
import type { TextItem } from '../../core/preview/textItem';
import { Coalescer, forEachPaced } from '../../core/util/async';
import { disposeAll, type Disposable } from '../../core/util/events';
import { counted } from '../../core/util/words';
import type { AppliedChange } from '../changes/appliedChange';
import type { ChangeService } from '../changes/changeService';
import type { NewErrors, ReportedError } from './newErrors';
import { openAt, type Target } from './previewActions';
import type { PreviewPanel } from './previewPanel';

const mostLines = 500;
const mostErrors = 100;

const verbs: Record<string, string> = {
  create: 'Created',
  createFolder: 'Created',
  delete: 'Deleted',
  move: 'Moved',
  copy: 'Copied',
};

/** A line of the page. `target` is what its link opens. */
type Line = Finished['lines'][number] & { readonly target?: () => Target };

export interface Done {
  readonly name: string;
  readonly counts: string;
  readonly lines: readonly Line[];
  readonly naming: Naming;
}

/** The page that follows Apply: what was done and what has come of it, with a button that undoes that change and no other. */
export class AppliedPage implements Disposable {
  private readonly coalescer = new Coalescer(() => this.send(), 200, 1000);
  private readonly disposables: (Disposable | undefined)[];
  private errors: readonly ReportedError[] = [];
  private sent = '';

  /** @param change Undefined if it had no effect. */
  constructor(
    private readonly changes: ChangeService,
    private readonly panel: PreviewPanel,
    private readonly done: Done,
    readonly change: AppliedChange | undefined,
    private readonly newErrors: NewErrors,
  ) {
    this.disposables = [
      this.coalescer,
      change,
      change?.onDidChange(() => this.send()),
      vscode.languages.onDidChangeDiagnostics(() => this.coalescer.request()),
    ];
  }

  /** @param again Set if the page has lost what it was sent. */
  send(again = false): void {
    const { name, counts, lines, naming } = this.done;
    const { undone = false, action, failure } = this.change ?? {};
    this.errors = undone ? [] : this.newErrors.now();
    const finished: Finished = {
      title: `${undone ? 'Undone' : 'Applied'}: ${name}`,
      counts,
      lines: lines.map(({ text, link, rest }) => ({ text, link, rest })),
      errors: this.errors
        .slice(0, mostErrors)
        .map(({ location, mayBeOld, diagnostic: { range, message, source } }) => ({
          link: `${visible(naming.shorten(location))}:${range.start.line + 1}`,
          message: `${message.slice(0, 500)}${source ? ` (${source})` : ''}`,
          mayBeOld,
        })),
      errorCount: this.errors.length,
      mayBeOldCount: this.errors.filter(({ mayBeOld }) => mayBeOld).length,
      undone,
      action,
      failure,
    };
    if (this.sent === (this.sent = JSON.stringify(finished)) && !again) return;
    this.panel.setTitle(finished.title);
    this.panel.post({ type: 'finished', finished });
  }

  async open({ type, index }: PageMessage & { type: 'openLine' | 'openError' }): Promise<void> {
    const error = type === 'openError' ? this.errors[index] : undefined;
    const target =
      type === 'openError'
        ? error && { location: error.location, selection: error.diagnostic.range }
        : this.done.lines[index]?.target?.();
    if (!target || (await openAt(this.changes, this.panel, target))) return;
    void vscode.window.showInformationMessage(`'${target.location}' is no longer there.`);
  }

  dispose(): void {
    disposeAll(this.disposables);
  }
}

/** What the ticked items of a proposal do, with a line for each. */
export async function whatIsDone(proposal: Proposal, active: readonly Item[], naming: Naming): Promise<Done> {
  const tally = new Tally();
  await forEachPaced(active, (item) => tally.set(item, proposal.activeCount(item)));
  const nameOf = (location: string): string => visible(naming.shorten(location));
  const lines = active.slice(0, mostLines).map((item): Line => {
    if (item.kind === 'text') {
      const rest = `${counted(item.activeCount, 'edit')}${item.unsaved ? ', not saved' : ''}`;
      return { text: 'Edited', link: nameOf(item.location), rest, target: () => firstEditIn(item) };
    }
    const { part, destination, folder } = item.planned;
    const verb = verbs[part.kind] ?? 'Changed';
    if (part.kind === 'delete') return { text: `${verb} ${nameOf(item.location)}` };
    const location = destination ?? item.location;
    const text = destination === undefined ? verb : `${verb} ${nameOf(item.location)} to`;
    return { text, link: nameOf(location), target: () => ({ location, folder }) };
  });
  if (active.length > mostLines)
    lines.push({
      text: `… and ${(active.length - mostLines).toLocaleString('en')} more, which Refactoring History shows`,
    });
  return { name: proposal.refactoring.name, counts: tally.inWords(true), lines, naming };
}

/** Nothing above the first edit has changed, so its line is the same after Apply. */
function firstEditIn(item: TextItem): Target {
  const start = item.groups.reduce(
    (first, _, group) => (item.isActive(group) ? Math.min(first, item.startOf(group)) : first),
    Infinity,
  );
  const line = new Lines(item.textBefore).lineAt(start);
  return { location: item.location, selection: new vscode.Range(line, 0, line, 0) };
}
