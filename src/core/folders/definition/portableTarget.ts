import { uriTextOf } from '../../storage/foreignLocation';
import { locationIfAny, type VariableContext } from './variables';

/** Spells a path so that none of it is read as a variable. */
export function escapeTarget(path: string): string {
  return path.replaceAll('${', () => '$${');
}

/**
 * The spelling of a location that is most likely to work on a colleague's machine: relative inside the workspace
 * folder, else from the nearest variable, else relative if it lies beside the workspace folder, else from the home
 * folder, else absolute. `resolveTarget` gives the location back.
 */
export function portableTarget(location: string, context: VariableContext): string {
  const { paths, workspaceFolder } = context;
  const from = (variable: string): string[][] => {
    const base = locationIfAny(`\${${variable}}`, context);
    const names = base === undefined ? undefined : paths.below(base, location);
    return names ? [[`\${${variable}}`, ...names.map(escapeTarget)]] : [];
  };
  const relative = escapeTarget(paths.relative(workspaceFolder, location) ?? paths.withSlashes(location)) || '.';
  const parent = paths.parent(workspaceFolder);
  const beside = paths.contains(parent, location) && paths.parent(parent) !== parent;
  const variables = context.tables.flatMap((table) => Object.keys(table)).flatMap(from);
  const candidates = [
    ...(paths.contains(workspaceFolder, location) ? [relative, `./${relative}`] : []),
    ...variables.sort((a, b) => a.length - b.length).map((names) => names.join('/')),
    ...(beside ? [relative] : []),
    ...from('userHome').map((names) => names.join('/')),
    uriTextOf(location) ?? escapeTarget(paths.withSlashes(location)),
  ];
  // Only a URI can spell a name with a backslash in it.
  const uri = `file://${escapeTarget(location).split('/').map(encodeURIComponent).join('/')}`;
  const leadsThere = (target: string): boolean => {
    const found = locationIfAny(target, context);
    return found !== undefined && paths.equal(found, location);
  };
  return candidates.find(leadsThere) ?? uri;
}
