/** "1 file", "1,200 files". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** "5 edits" for all of them, else "3 of 5 edits". */
export function partOf(part: number, all: number, noun?: string): string {
  const whole = noun === undefined ? all.toLocaleString('en') : counted(all, noun);
  return part === all ? whole : `${part.toLocaleString('en')} of ${whole}`;
}

/** A line for each of the first items, and one that says how many more there are. */
export function abridged<T>(items: readonly T[], most: number, lineOf: (item: T) => string): string[] {
  const rest = items.length > most ? [`… and ${(items.length - most).toLocaleString('en')} more`] : [];
  return [...items.slice(0, most).map(lineOf), ...rest];
}

/** The same for texts, as one. */
export function listed(items: readonly string[], most = 10): string {
  return abridged(items, most, String).join('\n');
}

/** "512 B", "1.5 KB". */
export function sizeInWords(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 3);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${['B', 'KB', 'MB', 'GB'][power]}`;
}

/** A user's text in quotes, cut short enough for a title. */
export function quoted(text: string): string {
  return `“${text.length > 40 ? `${text.slice(0, 39).replace(/[\ud800-\udbff]$/, '')}…` : text}”`;
}
