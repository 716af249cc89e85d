import { splitExtension } from '../../storage/paths';

/** `suffix` gives `file.c (dir)`; `beforeExtension` gives `file (dir).c`. */
export type ConflictStyle = 'suffix' | 'beforeExtension';

export function withLabel(name: string, label: string, style: ConflictStyle): string {
  if (style === 'suffix') return `${name} (${label})`;
  const [stem, extension] = splitExtension(name);
  return `${stem} (${label})${extension}`;
}

/**
 * Every way to read a name as a real name with a label in it, rightmost label first. A label may hold parentheses
 * itself. Text may follow it, as in the `file (dir) copy.c` that VS Code makes up for a duplicate.
 */
export function* labelReadings(name: string): Generator<{ name: string; label: string }> {
  for (let close = name.lastIndexOf(')'); close > 0; close = name.lastIndexOf(')', close - 1)) {
    for (let open = name.lastIndexOf(' (', close); open > 0; open = name.lastIndexOf(' (', open - 1)) {
      yield { name: name.slice(0, open) + name.slice(close + 1), label: name.slice(open + 2, close) };
    }
  }
}
