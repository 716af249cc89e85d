import type { Job } from '../protocol';

export const start: Job<RegExp, readonly string[], boolean[]> = (pattern) => (texts) =>
  texts.map((text) => pattern.test(text));
