import { Lines } from '../edits/lines';
import type { TextItem } from './textItem';

const known = new WeakMap<object, Lines>();

/** Those of `textBefore`. Each query of a search has new items on the same files, whose lines are found only once. */
export function linesBefore(item: TextItem): Lines {
  const owner = item.file.text.snapshot.file ?? item;
  const earlier = known.get(owner);
  const lines = earlier?.text === item.textBefore ? earlier : new Lines(item.textBefore);
  known.set(owner, lines);
  return lines;
}
