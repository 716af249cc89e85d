import { eachOf, type Work } from '../../util/async';
import { getOrCreate, present } from '../../util/collections';

/** A label up to this length stays as it is. */
export const shortLength = 14;

/** About how much of a label a side bar of the usual width shows beside a name. */
export function roomBeside(name: string): number {
  return Math.max(22 - name.length, 8);
}

/** The labels that start with the same words. */
interface Fork {
  readonly next: Map<string, Fork>;
  /** Whether a label ends here. */
  ends: boolean;
}

/**
 * Shortens the long labels of files that have one name, so that they differ early. Each keeps the words at which it
 * parts from another. Laws: a short label stays, and different labels stay different.
 *
 * `Demo-CORTEX_M4F_MSP432_Keil` and `Demo-CORTEX_M4F_CEC1302_Keil` become `…MSP432…` and `…CEC1302…`.
 */
export function* shortLabels(labels: readonly string[], room: number): Work<Map<string, string>> {
  const root: Fork = { next: new Map(), ends: false };
  const all: string[][] = [];
  yield* eachOf(labels, (label) => {
    const words = label.match(/[-_. ]*[^-_. ]{1,12}|[-_. ]+/gu) ?? [];
    words.reduce((fork, word) => getOrCreate(fork.next, word, () => ({ next: new Map(), ends: false })), root).ends =
      true;
    all.push(words);
  });
  let sharedEnd = all[0]?.length ?? 0;
  yield* eachOf(all, (words) => {
    let same = 0;
    while (same < sharedEnd && words.at(-1 - same) === all[0]?.at(-1 - same)) same++;
    sharedEnd = same;
  });

  const forms: string[][] = [];
  yield* eachOf(labels, (label, index) =>
    forms.push([...(label.length > shortLength ? formsOf(present(all[index]), root, sharedEnd, room) : []), label]),
  );
  // A form is taken only if no other label could come to look like it.
  const users = new Map<string, number>();
  yield* eachOf(forms, (own) => new Set(own).forEach((form) => users.set(form, (users.get(form) ?? 0) + 1)));
  const short = new Map<string, string>();
  yield* eachOf(labels, (label, index) =>
    short.set(label, forms[index]?.find((form) => users.get(form) === 1) ?? label),
  );
  return short;
}

/** The best first: those in which the last word that differs is in view. */
function formsOf(words: readonly string[], root: Fork, sharedEnd: number, room: number): string[] {
  let fork = root;
  const telling = words.flatMap((word, index) => {
    const ways = fork.next.size + Number(fork.ends);
    fork = present(fork.next.get(word));
    return ways > 1 || (index === words.length - 1 && fork.next.size > 0) ? index : [];
  });
  const [first, last] = [telling[0], telling.at(-1)];
  if (first === undefined || last === undefined) return [];
  const range = (from: number, to: number): number[] =>
    Array.from({ length: Math.max(to - from, 0) }, (_, n) => from + n);
  const tail = range(last + 1, words.length - sharedEnd);
  const heads = [range(first, last + 1), ...telling.map((_, dropped) => telling.slice(dropped))];
  const fits = (head: readonly number[]): boolean => spelt(words, head).length <= room;
  return [...heads.filter(fits), ...heads.filter((head) => !fits(head)).reverse()].map((head) =>
    spelt(words, [...head, ...tail]),
  );
}

function spelt(words: readonly string[], kept: readonly number[]): string {
  const parts = kept.map((index, position) => {
    const word = present(words[index]);
    return (position === 0 ? index === 0 : kept[position - 1] === index - 1)
      ? word
      : `…${word.replace(/^[-_. ](?=.)/, '')}`;
  });
  return parts.join('') + (kept.at(-1) === words.length - 1 ? '' : '…');
}
