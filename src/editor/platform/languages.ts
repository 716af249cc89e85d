import * as vscode from 'vscode';
import { compileEditorGlob, type Glob } from '../../core/folders/filters/glob';
import { hostPaths } from '../../core/storage/paths';

interface Contribution {
  readonly id: string;
  readonly extensions?: readonly string[];
  readonly filenames?: readonly string[];
  readonly filenamePatterns?: readonly string[];
}

/** The language of a closed file, by its name. VS Code tells it only for a document, which is slow to open. */
export class Languages {
  private readonly associations: [Glob, string][] = [];
  private readonly patterns: [Glob, string][] = [];
  private readonly byName = new Map<string, string>();
  private readonly byExtension = new Map<string, string>();

  constructor() {
    const glob = (pattern: string): Glob => compileEditorGlob(pattern, true);
    for (const [pattern, id] of Object.entries(
      vscode.workspace.getConfiguration('files').get<Record<string, string>>('associations', {}),
    )) {
      this.associations.push([glob(pattern), id]);
    }
    for (const { packageJSON } of vscode.extensions.all) {
      const languages = (packageJSON as { contributes?: { languages?: Contribution[] } }).contributes?.languages;
      for (const { id, extensions = [], filenames = [], filenamePatterns = [] } of Array.isArray(languages)
        ? languages
        : []) {
        for (const extension of extensions) this.byExtension.set(extension.toLowerCase(), id);
        for (const name of filenames) this.byName.set(name.toLowerCase(), id);
        for (const pattern of filenamePatterns) this.patterns.push([glob(pattern), id]);
      }
    }
  }

  /** The user's associations win, then a whole name, then a pattern, then the longest extension. */
  of(location: string): string {
    const name = hostPaths.name(location).toLowerCase();
    const prefix = `${hostPaths.steps(hostPaths.parent(location)).slice(1).join('/')}/`;
    const matching = (globs: [Glob, string][]): string | undefined =>
      globs.findLast(([glob]) => glob(prefix, name, false))?.[1];
    const extensions = [...name.matchAll(/\./g)].map(({ index }) => this.byExtension.get(name.slice(index)));
    return (
      matching(this.associations) ??
      this.byName.get(name) ??
      matching(this.patterns) ??
      extensions.find(Boolean) ??
      'plaintext'
    );
  }
}
