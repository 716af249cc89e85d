/** "1 file", "1,200 files". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** The first items, one a line, and how many more there are. */
export function listed(items: readonly string[], most = 10): string {
  const rest = items.length > most ? [`… and ${(items.length - most).toLocaleString('en')} more`] : [];
  return [...items.slice(0, most), ...rest].join('\n');
}
