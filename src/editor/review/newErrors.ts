import * as vscode from 'vscode';
import { Trail } from '../../core/changes/trail';
import type { Item } from '../../core/preview/proposal';
import type { ChangeService } from '../changes/changeService';
import { allTabs, urisOfTab } from '../platform/tabs';
import { locationOfUri } from '../platform/uris';

export interface ReportedError {
  readonly location: string;
  readonly diagnostic: vscode.Diagnostic;
  /** Set if its file was not open before, and had no report, so that nobody may have looked at it then. */
  readonly mayBeOld?: boolean;
}

/** The errors in the files of a change that were not reported before it. Make it before Apply. */
export class NewErrors {
  private readonly before = new Map<string, number>();
  private readonly checked = new Set<string | undefined>();
  private readonly touched = new Set<string>();
  private readonly trail: Trail;

  constructor(
    private readonly changes: ChangeService,
    items: readonly Item[],
  ) {
    const spelt = (location: string): string => changes.editors.documents.spellingOf(location);
    const legs = items.flatMap((item) => {
      const { part, destination, index = 0 } = item.kind === 'part' ? item.planned : {};
      this.touched.add(spelt(destination ?? item.location));
      return part?.kind === 'move' && destination
        ? { step: index, from: spelt(item.location), to: spelt(destination) }
        : [];
    });
    this.trail = new Trail(changes.disk.paths, legs);
    const reported = vscode.languages.getDiagnostics().flatMap(([uri, all]) => (all.length > 0 ? uri : []));
    for (const uri of [...allTabs().flatMap(urisOfTab), ...reported]) this.checked.add(locationOfUri(uri));
    for (const { location, diagnostic } of allErrors()) {
      const key = keyOf(location, diagnostic);
      this.before.set(key, (this.before.get(key) ?? 0) + 1);
    }
  }

  /** Those that are surely new come first. */
  now(): ReportedError[] {
    const { paths } = this.changes.disk;
    const known = new Map(this.before);
    const errors = allErrors().filter(({ location, diagnostic }) => {
      if (![location, ...paths.ancestors(location)].some((each) => this.touched.has(each))) return false;
      const key = keyOf(this.trail.origin(location), diagnostic);
      const left = known.get(key) ?? 0;
      known.set(key, left - 1);
      return left <= 0;
    });
    return errors
      .map((error) => ({ ...error, mayBeOld: !this.checked.has(this.trail.origin(error.location)) }))
      .sort((a, b) => Number(a.mayBeOld) - Number(b.mayBeOld));
  }
}

/** Not by its range, which an edit above it moves. */
function keyOf(location: string, { source, message }: vscode.Diagnostic): string {
  return JSON.stringify([location, source, message]);
}

function allErrors(): ReportedError[] {
  return vscode.languages.getDiagnostics().flatMap(([uri, all]) => {
    const location = locationOfUri(uri);
    const errors = all.filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
    return location === undefined ? [] : errors.map((diagnostic) => ({ location, diagnostic }));
  });
}
