import path from 'node:path';
import { messageOf } from '../storage/errors';
import { IncludeFinder } from './c/includes';
import { languageByFirstLine, languageOf, type Language } from './languages';
import { MentionFinder } from './mentions';
import { ownFolderSites } from './ownFolder';
import { PythonFinder } from './python/imports';
import type { ScriptFinder } from './scripts/imports';
import { referencesOf, type Site } from './sites';
import { SourceTree } from './sourceTree';
import type { FileReferences, ScanInput, ScanSetup } from './types';
import { cssSites } from './web/css';
import { htmlSites } from './web/html';
import { markdownSites } from './web/markdown';
import { Page } from './web/page';

/** Finds the references in files, each with the finder for its language. */
export class Scanner {
  private readonly tree: SourceTree;
  private readonly includes: IncludeFinder;
  private readonly python: PythonFinder;
  private readonly mentions: MentionFinder;
  private scripts: Promise<ScriptFinder> | undefined;

  constructor(setup: ScanSetup) {
    this.tree = new SourceTree(setup);
    this.includes = new IncludeFinder(this.tree);
    this.python = new PythonFinder(this.tree);
    this.mentions = new MentionFinder(this.tree);
  }

  /** Leaves out the files that have nothing to change. */
  async scan(inputs: readonly ScanInput[]): Promise<FileReferences[]> {
    const { tree } = this;
    const found: FileReferences[] = [];
    for (const { location, encoding, text: given } of inputs) {
      if (tree.linkTargetOf(location) !== undefined) {
        found.push({ location, link: true });
        continue;
      }
      try {
        const text = given ?? tree.read(location, encoding);
        if (text === undefined) continue;
        const language = languageOf(path.basename(location)) ?? languageByFirstLine(text);
        const sites = [
          ...(await this.sitesIn(location, text, language)),
          ...(language === 'script' || language === 'python' ? ownFolderSites(tree, location, text) : []),
          ...this.mentions.sitesIn(location, text, language !== undefined),
          ...this.python.mentionsIn(text),
        ];
        const references = referencesOf(sites, text, tree.table);
        if (references.length > 0) found.push({ location, text, references });
      } catch (error) {
        found.push({ location, failure: messageOf(error) });
      }
    }
    for (const [location, flaw] of tree.flaws) found.push({ location, flaw });
    tree.flaws.clear();
    return found;
  }

  private async sitesIn(file: string, text: string, language: Language | undefined): Promise<Site[]> {
    const page = new Page(this.tree, file);
    switch (language) {
      case 'script':
        return (await this.scriptFinder()).sitesIn(file, text);
      case 'tsconfig':
        return (await this.scriptFinder()).configSitesIn(file, text);
      case 'c':
        return this.includes.sitesIn(file, text);
      case 'python':
        return this.python.sitesIn(file, text);
      case 'markdown':
        return markdownSites(page, text);
      case 'css':
        return cssSites(page, text);
      case 'html': {
        const { sites, scripts } = htmlSites(page, text);
        return scripts.length === 0
          ? sites
          : [...sites, ...(await this.scriptFinder()).embeddedSitesIn(file, text, scripts)];
      }
      default:
        return [];
    }
  }

  /** TypeScript takes a moment to load, which a tree without scripts is spared. */
  private scriptFinder(): Promise<ScriptFinder> {
    return (this.scripts ??= import('./scripts/imports').then(({ ScriptFinder }) => new ScriptFinder(this.tree)));
  }
}
