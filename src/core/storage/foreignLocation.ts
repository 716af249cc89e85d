// A location on a file system other than the local disk is `scheme://authority/path`. The path is plain text, so that
// names can be joined to it; the authority is percent-encoded, and carries the URI's query if it has one.

export interface UriParts {
  readonly scheme: string;
  readonly authority: string;
  readonly path: string;
  readonly query: string;
}

const rootPattern = /^([a-z][a-z\d+.-]+):\/\/([^/?]*)(?:\?([^/]*))?\//i;

/** With its slash. Undefined for a location on the local disk. */
export function foreignRootOf(location: string): string | undefined {
  return location.startsWith('/') ? undefined : rootPattern.exec(location)?.[0];
}

export function locationOfParts({ scheme, authority, path, query }: UriParts): string {
  return `${scheme}://${encodeURIComponent(authority)}${query && `?${encodeURIComponent(query)}`}${path || '/'}`;
}

export function partsOfLocation(location: string): UriParts | undefined {
  const [root, scheme = '', authority = '', query = ''] =
    (!location.startsWith('/') && rootPattern.exec(location)) || [];
  return root === undefined
    ? undefined
    : {
        scheme,
        authority: decodePercents(authority),
        query: decodePercents(query),
        path: location.slice(root.length - 1),
      };
}

/** Undefined for a text that is no URI with an absolute path. */
export function locationOfUriText(text: string): string | undefined {
  const [, scheme, ...rest] = /^([a-z][a-z\d+.-]+):(?=\/)(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?/i.exec(text) ?? [];
  const [authority = '', path = '', query = ''] = rest.map((part: string | undefined) => decodePercents(part ?? ''));
  return scheme === undefined ? undefined : locationOfParts({ scheme, authority, path, query });
}

/** Undefined for a location on the local disk. */
export function uriTextOf(location: string): string | undefined {
  const parts = partsOfLocation(location);
  if (!parts) return undefined;
  const { scheme, authority, path, query } = parts;
  return `${scheme}:${authority && `//${encodeURIComponent(authority)}`}${path.split('/').map(encodeURIComponent).join('/')}${query && `?${encodeURIComponent(query)}`}`;
}

/** A percent sign that starts no valid escape stands for itself. */
export function decodePercents(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}
