import path from 'node:path';
import { createOnigScanner, createOnigString, loadWASM } from 'vscode-oniguruma';
import {
  INITIAL,
  parseRawGrammar,
  Registry,
  type IGrammar,
  type IOnigLib,
  type IRawGrammar,
  type StateStack,
} from 'vscode-textmate';
import { fs } from '../storage/systemFs';
import { bundledFile, bundledGrammars, bundledScopeOf, bundledThemes } from './bundled';
import { rulesOfTheme, tokenRulesIn } from './themeFile';
import type { ColourInput, Colours, ColourSetup, TokenRule } from './types';

/** The editor too leaves a very long line plain. */
const longestLine = 2000;
const msPerLine = 2000;
/** Stands for the editor's own foreground, which the page knows. No theme is likely to use it. */
const plain = '#010203';

/** Colours lines as the editor does without a language server. Runs in a worker. */
export class Colouring {
  private readonly registry: Registry;

  /** @param folder Has the bundled grammars and themes, and Oniguruma. */
  constructor(
    private readonly setup: ColourSetup,
    private readonly folder: string,
  ) {
    const onigLib = loadWASM(fs.readFileSync(path.join(folder, 'oniguruma.wasm'))).then((): IOnigLib => ({
      createOnigScanner,
      createOnigString,
    }));
    const settings = [
      { settings: { foreground: plain } },
      ...this.themeRules(),
      ...tokenRulesIn(setup.theme.usersRules),
    ];
    this.registry = new Registry({
      onigLib,
      theme: { settings },
      loadGrammar: (scope) => Promise.resolve(this.grammarOf(scope)),
    });
  }

  /** One for each wanted line. All are plain if there is no grammar for the file, and there are none if they are dropped. */
  async colour({ scope: known, fileName, lines, firstLine, wanted, dropped }: ColourInput): Promise<Colours[]> {
    const scope = known ?? bundledScopeOf(fileName);
    const grammar = scope === undefined ? null : await this.registry.loadGrammar(scope);
    if (!grammar) return wanted.map(() => []);
    const states = [INITIAL];
    for (const line of lines) {
      if (Atomics.load(dropped, 0)) return [];
      states.push(this.tokenize(grammar, line, states.at(-1)).after);
    }
    let last: { line: number; after: StateStack } | undefined;
    return wanted.map(({ line, text }) => {
      const isOwn = lines[line - firstLine]?.trim() === text.trim();
      // New lines in a row stand at the same old one, and each goes on from the one before.
      const { colours, after } = this.tokenize(
        grammar,
        text,
        !isOwn && last?.line === line ? last.after : states[line - firstLine],
      );
      last = isOwn ? undefined : { line, after };
      return colours;
    });
  }

  private tokenize(grammar: IGrammar, line: string, state = INITIAL): { colours: Colours; after: StateStack } {
    if (line.length > longestLine) return { colours: [], after: state };
    const { tokens, ruleStack, stoppedEarly } = grammar.tokenizeLine2(line.replace(/\r?\n$|\r$/, ''), state, msPerLine);
    const palette = this.registry.getColorMap();
    const colours: [number, string?][] = [];
    for (let index = 0; index < tokens.length; index += 2) {
      // The library packs the index of the foreground into nine bits from the fifteenth on.
      const own = palette[((tokens[index + 1] as number) >>> 15) & 0x1ff];
      const colour = own === plain ? undefined : own;
      if (colour !== colours.at(-1)?.[1]) colours.push([tokens[index] as number, colour]);
    }
    return { colours, after: stoppedEarly ? state : ruleStack };
  }

  private themeRules(): TokenRule[] {
    const { file, kind } = this.setup.theme;
    return (
      firstRead([file, path.join(this.folder, bundledFile(bundledThemes[kind]))], (each) => rulesOfTheme(each)) ?? []
    );
  }

  private grammarOf(scope: string): IRawGrammar | undefined {
    const name = Object.keys(bundledGrammars).find((each) => bundledGrammars[each]?.[0] === scope);
    const files = [this.setup.grammars[scope], name && path.join(this.folder, bundledFile(name))];
    return firstRead(files, (file) => parseRawGrammar(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, ''), file));
  }
}

/** Colour is no reason to fail, so a file that cannot be read gives way to the next. */
function firstRead<T>(files: readonly (string | undefined)[], read: (file: string) => T): T | undefined {
  for (const file of files.filter((each) => each !== undefined)) {
    try {
      return read(file);
    } catch {
      continue;
    }
  }
  return undefined;
}
