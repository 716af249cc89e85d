import type { ThemeKind } from '../core/colours/types';
import { getOrCreate } from '../core/util/collections';
import { send } from './host';

type Rgb = readonly number[];

const kinds: Record<string, ThemeKind> = {
  'vscode-light': 'light',
  'vscode-high-contrast': 'darkContrast',
  'vscode-high-contrast-light': 'lightContrast',
};
/** A little over WCAG's least contrast for text, which is 4.5. */
const leastContrast = 4.55;
/** How much of a changed line's colour lines.css lays under it. */
const lineTint = 0.7;

const adjusted = new Map<string, string>();

export function tellTheme(): void {
  const { vscodeThemeId: id = '', vscodeThemeKind = '' } = document.body.dataset;
  adjusted.clear();
  send({ type: 'theme', id, kind: kinds[vscodeThemeKind] ?? 'dark' });
}

/** @param redraw The last theme's colours stay until the extension answers, and must be legible on the new ground. */
export function followTheme(redraw: () => void): void {
  new MutationObserver((changes) => {
    if (changes.every(({ oldValue }) => oldValue === document.body.dataset.vscodeThemeId)) return;
    tellTheme();
    redraw();
  }).observe(document.body, { attributeFilter: ['data-vscode-theme-id'], attributeOldValue: true });
}

/** A token's colour, moved towards the text's as far as it takes to be read on its line, which may be tinted. */
export function legible(colour: string, isTinted: boolean): string {
  return getOrCreate(adjusted, `${colour} ${isTinted}`, () => {
    const style = getComputedStyle(document.documentElement);
    const named = (name: string): Rgb => rgbaOf(style.getPropertyValue(`--vscode-${name}`));
    const [text, ground, own] = [named('editor-foreground'), named('editor-background'), rgbaOf(colour)];
    const tinted = (isTinted ? ['removed', 'inserted'] : []).map((side) => named(`diffEditor-${side}LineBackground`));
    const grounds = [ground, ...tinted.map((tint) => mix(ground, tint, (tint[3] ?? 1) * lineTint))];
    const steps = Array.from({ length: 11 }, (_, tenths) => mix(mix(ground, own, own[3] ?? 1), text, tenths / 10));
    const chosen = steps.find((step) => grounds.every((each) => contrastOf(step, each) >= leastContrast));
    return `rgb(${(chosen ?? steps[5] ?? text).slice(0, 3).join()})`;
  });
}

/** Of `#rgb`, `#rrggbb`, either with an alpha, or `rgba()`. Anything else is transparent. */
function rgbaOf(colour: string): Rgb {
  const hex = /^#([\da-f]+)$/i.exec(colour.trim())?.[1];
  if (hex === undefined) return colour.match(/[\d.]+/g)?.map(Number) ?? [0, 0, 0, 0];
  const pairs = (hex.length < 6 ? hex.replace(/./g, '$&$&') : hex).match(/../g) ?? [];
  return pairs.map((pair, index) => parseInt(pair, 16) / (index === 3 ? 255 : 1));
}

function mix(under: Rgb, over: Rgb, share: number): Rgb {
  return [0, 1, 2].map((channel) => Math.round((under[channel] ?? 0) * (1 - share) + (over[channel] ?? 0) * share));
}

function contrastOf(one: Rgb, other: Rgb): number {
  const [a = 0, b = 0] = [one, other].map((colour) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, channel) => {
      const value = (colour[channel] ?? 0) / 255;
      return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    }, 0.05),
  );
  return Math.max(a / b, b / a);
}
