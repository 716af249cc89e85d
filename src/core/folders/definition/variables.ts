import { limits } from '../../limits';
import { ResourceError } from '../../storage/errors';
import { decodePercents, locationOfUriText, uriTextOf } from '../../storage/foreignLocation';
import type { Paths } from '../../storage/paths';

export interface VariableContext {
  readonly paths: Paths;
  readonly workspaceFolder: string;
  readonly userHome: string;
  /** Undefined in Restricted Mode. */
  readonly environment: Readonly<Record<string, string | undefined>> | undefined;
  /** Where names are looked up, first to last: the machine's setting, the entries from the inside out, the file. */
  readonly tables: readonly Readonly<Record<string, string>>[];
}

/** `${NAME}`; `$${` stands for a literal `${`. */
const reference = /\$\$\{|\$\{([^{}]*)\}/g;

export function variableNameProblem(name: string): string | undefined {
  if (name === 'workspaceFolder' || name === 'userHome') return `'${name}' is built in. Choose another name.`;
  if (/^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(name)) return undefined;
  return `'${name}' cannot name a variable. Start with a letter, and use letters, digits and _.`;
}

/** Thrown for a variable that nothing defines, so that the editor can offer to define it. */
export class UndefinedVariableError extends ResourceError {
  constructor(readonly variable: string) {
    super('FileNotFound', `The variable \${${variable}} is not defined. Define it with Set Path Variable.`);
  }
}

/** The location that a target stands for. Throws a `ResourceError` that names what is wrong with it. */
export function resolveTarget(target: string, context: VariableContext): string {
  const { paths } = context;
  const expanded = expand(target, context, [], new Map());
  if (/^refold-\w+:\//i.test(expanded)) fail(`'${expanded}' is itself in Refold. Link to the real file or folder.`);
  if (paths.platform !== 'win32' && /^[a-z]:(\/|$)/i.test(expanded)) {
    fail(`'${expanded}' is a Windows path. Change the target, or set its variable for this machine.`);
  }
  if (expanded.includes('\0')) fail('The target holds a NUL character. Remove it.');
  return paths.resolve(context.workspaceFolder, locationOfUriText(expanded) ?? expanded);
}

/** Like `resolveTarget`, for a caller to whom the cause does not matter. */
export function locationIfAny(target: string, context: VariableContext): string | undefined {
  try {
    return resolveTarget(target, context);
  } catch {
    return undefined;
  }
}

function expand(text: string, context: VariableContext, chain: readonly string[], known: Map<string, string>): string {
  let length = text.length;
  return asPath(text, context.paths).replace(reference, (_, name?: string) => {
    if (name === undefined) return '${';
    const value = known.get(name) ?? valueOf(name, context, chain, known);
    known.set(name, value);
    length += value.length;
    if (length > limits.expandedPathLength) {
      fail(`The target expands to more than ${limits.expandedPathLength} characters. Check its variables.`);
    }
    return value;
  });
}

function valueOf(name: string, context: VariableContext, chain: readonly string[], known: Map<string, string>): string {
  if (name === 'workspaceFolder') return uriTextOf(context.workspaceFolder) ?? context.workspaceFolder;
  if (name === 'userHome') return context.userHome;
  if (name.startsWith('env:')) {
    if (!context.environment) fail(`\${${name}} is not read in Restricted Mode. Trust this workspace to use it.`);
    const value = context.environment[name.slice('env:'.length)];
    if (typeof value === 'string' && value !== '') return value;
    fail(`The environment variable ${name.slice('env:'.length)} is not set. Set it and restart VS Code.`);
  }
  if (chain.includes(name)) {
    fail(`The variables form a cycle: ${[...chain.slice(chain.indexOf(name)), name].join(' → ')}. Change one of them.`);
  }
  if (chain.length >= limits.variableChain) fail(`More than ${limits.variableChain} variables are chained. Use fewer.`);
  const value = context.tables.find((table) => Object.hasOwn(table, name))?.[name];
  if (typeof value !== 'string') throw new UndefinedVariableError(name);
  return expand(value, context, [...chain, name], known);
}

/** Turns a `file:` URI into a path. In anything else, a backslash is a separator. */
function asPath(text: string, paths: Paths): string {
  const [, host, encoded] = /^file:(?:\/\/([^/]*))?(\/.*)$/is.exec(text) ?? [];
  if (encoded === undefined) return text.replaceAll('\\', '/');
  const path = decodePercents(encoded).replace(/^\/(?=[a-z]:)/i, '');
  if (!host || host === 'localhost') return path;
  if (paths.platform !== 'win32') fail(`'${text}' is on another machine. Mount it, and use that path.`);
  return `//${host}${path}`;
}

function fail(message: string): never {
  throw new ResourceError('FileNotFound', message);
}
