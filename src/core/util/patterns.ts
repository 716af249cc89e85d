/** A regular expression's source that matches just this text. */
export function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** The source that matches any of these texts, the longest first; with none, nothing. */
export function anyOf(texts: Iterable<string>): string {
  const sorted = [...new Set(texts)].sort().reverse();
  return sorted.length === 0 ? '(?!)' : `(?:${sorted.map(literally).join('|')})`;
}
