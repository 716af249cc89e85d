/** The stretches of a line, each from its start to that of the next. One in the editor's own colour has none. */
export type Colours = readonly (readonly [start: number, colour?: string])[];

/** A text to colour as if it stood at a line of its file, which counts from 1. */
export interface WantedLine {
  readonly line: number;
  readonly text: string;
}

export const themeKinds = ['dark', 'light', 'darkContrast', 'lightContrast'] as const;
export type ThemeKind = (typeof themeKinds)[number];

/** A rule of a TextMate theme. */
export interface TokenRule {
  readonly scope?: string | string[];
  readonly settings: { readonly foreground?: string };
}

/** What the installed extensions have. Where that is nothing, as over SSH, the bundled files stand in. */
export interface ColourSetup {
  /** The file of each grammar, by its scope. */
  readonly grammars: Readonly<Record<string, string>>;
  readonly theme: {
    readonly file: string | undefined;
    readonly kind: ThemeKind;
    readonly usersRules: readonly TokenRule[];
  };
}

export interface ColourInput {
  /** That of the file's language, if an extension has a grammar for it. */
  readonly scope: string | undefined;
  readonly fileName: string;
  /** The file from some way above the wanted lines down to them, and the number of the first of these. */
  readonly lines: readonly string[];
  readonly firstLine: number;
  readonly wanted: readonly WantedLine[];
  /** Shared with the host, which sets its one number once the colours are not wanted any more. */
  readonly dropped: Int32Array;
}
