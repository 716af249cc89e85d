import path from 'node:path';
import type { Site } from './sites';
import type { SourceTree } from './sourceTree';

/** How a script or a Python module asks where it is. */
export const ownPlace = /\b(__dirname|__file__|import\.meta\.dirname)\b/;
const goesUp = /\.\.|\.parent\.parent|\.parents\b|dirname\([^)]*dirname\(/;

/** A warning for a file that builds paths from its own folder, and comes to another. */
export function ownFolderSites(tree: SourceTree, file: string, text: string): Site[] {
  const folder = path.dirname(file);
  const lines = tree.table.carries(file) ? text.split('\n').filter((line) => ownPlace.test(line)) : [];
  // What is in its own folder moves with it, if that folder does.
  const line = tree.table.carries(folder) ? lines.find((each) => goesUp.test(each)) : lines[0];
  if (line === undefined) return [];
  const remark = `It builds paths from ${ownPlace.exec(line)?.[0]}, which changes with the move. Check where they lead.`;
  const [above, after] = [path.dirname(folder), (place: string): string => path.dirname(path.dirname(place))];
  return [
    {
      spans: [[0, 0]],
      spell(places) {
        const place = places.placeOf(file);
        return (tree.table.carries(folder) ? after(place) === above : path.dirname(place) === folder)
          ? undefined
          : { remark };
      },
    },
  ];
}
