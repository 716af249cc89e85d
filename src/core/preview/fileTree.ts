import { getOrCreate, present } from '../util/collections';
import type { Section } from './messages';

/** A folder or a file in the outline of a change. */
export interface FileNode {
  /** Folders that hold nothing but one folder are joined with it, by slashes. */
  readonly name: string;
  readonly path: string;
  readonly depth: number;
  /** Those of all files at or below it, rising. */
  readonly sections: readonly number[];
  /** Undefined for a file. */
  readonly children?: readonly FileNode[];
}

interface Branch {
  readonly sections: number[];
  readonly folders: Map<string, Branch>;
  readonly files: Map<string, number[]>;
}

/** The files of a list as a tree, in the list's order. A file that has several sections is there once. */
export function fileTreeOf(sections: readonly Pick<Section, 'kind' | 'folder' | 'name'>[]): FileNode[] {
  const newBranch = (): Branch => ({ sections: [], folders: new Map(), files: new Map() });
  const top = newBranch();
  for (const [index, { kind, folder, name }] of sections.entries()) {
    if (kind === 'category') continue;
    let branch = top;
    for (const step of folder === '' ? [] : folder.split('/')) {
      branch = getOrCreate(branch.folders, step, newBranch);
      branch.sections.push(index);
    }
    getOrCreate(branch.files, name, () => []).push(index);
  }
  return nodesIn(top, '', 0);
}

function nodesIn({ folders, files }: Branch, above: string, depth: number): FileNode[] {
  const folderOf = ([name, branch]: [string, Branch]): FileNode => {
    const [only] = branch.folders;
    if (only && branch.folders.size === 1 && branch.files.size === 0) return folderOf([`${name}/${only[0]}`, only[1]]);
    const path = `${above}${name}/`;
    return { name, path, depth, sections: branch.sections, children: nodesIn(branch, path, depth + 1) };
  };
  return [...folders]
    .map(folderOf)
    .concat([...files].map(([name, sections]) => ({ name, path: above + name, depth, sections })))
    .sort((a, b) => present(a.sections[0]) - present(b.sections[0]));
}
