import { refuse } from '../storage/errors';
import { childrenOf, readXml, textOf, type XmlElement } from './xml';

export interface EclipseLink {
  /** The path in the project. */
  readonly name: string | undefined;
  readonly type: 'file' | 'folder' | undefined;
  readonly location: { readonly text: string; readonly isUri: boolean } | undefined;
}

export interface EclipseMatcher {
  readonly id: string;
  readonly text: string;
  readonly children: readonly EclipseMatcher[];
}

export interface EclipseFilter {
  /** The path in the project of the folder whose members are filtered. */
  readonly folder: string;
  readonly include: boolean;
  readonly files: boolean;
  readonly folders: boolean;
  readonly inherited: boolean;
  readonly matcher: EclipseMatcher;
}

/** What a `.project` file says of the project's tree. */
export interface ProjectDescription {
  readonly name: string;
  readonly links: readonly EclipseLink[];
  readonly filters: readonly EclipseFilter[];
  readonly variables: ReadonlyMap<string, string>;
}

export function readProjectFile(bytes: Uint8Array): ProjectDescription {
  const root = readXml(bytes);
  if (root.name !== 'projectDescription') {
    refuse(
      `Its root element is <${root.name}>, not <projectDescription>. Pick the .project file of an Eclipse project.`,
    );
  }
  const items = (list: string, item: string): XmlElement[] =>
    childrenOf(root, list).flatMap((each) => childrenOf(each, item));
  const variables = items('variableList', 'variable').map(
    (each) => [textOf(each, 'name')?.trim() ?? '', textOf(each, 'value')?.trim() ?? ''] as const,
  );
  return {
    name: textOf(root, 'name')?.trim() ?? '',
    links: items('linkedResources', 'link').map(readLink),
    filters: items('filteredResources', 'filter').map(readFilter),
    variables: new Map(variables),
  };
}

function readLink(link: XmlElement): EclipseLink {
  const type = textOf(link, 'type')?.trim();
  const location = childrenOf(link).find(({ name }) => name === 'location' || name === 'locationURI');
  return {
    name: textOf(link, 'name'),
    type: type === undefined ? undefined : Number(type) === 2 ? 'folder' : 'file',
    location: location && { text: location.text.trim(), isUri: location.name === 'locationURI' },
  };
}

function readFilter(filter: XmlElement): EclipseFilter {
  const type = Number(textOf(filter, 'type'));
  return {
    folder: textOf(filter, 'name')?.trim() ?? '',
    include: (type & 1) !== 0,
    files: (type & 4) !== 0,
    folders: (type & 8) !== 0,
    inherited: (type & 16) !== 0,
    matcher: readMatcher(childrenOf(filter, 'matcher')[0]),
  };
}

function readMatcher(matcher: XmlElement | undefined): EclipseMatcher {
  const [parameters] = childrenOf(matcher, 'arguments');
  const children = [...childrenOf(parameters, 'matcher'), ...childrenOf(matcher, 'matcher')];
  return { id: textOf(matcher, 'id')?.trim() ?? '', text: parameters?.text ?? '', children: children.map(readMatcher) };
}
