import { MalformedEditError } from '../edits/editTree';
import { isMissing, messageOf, ResourceError, type ErrorCode } from '../storage/errors';
import type { ProblemKind } from './terms';
import { ProblemError, type Problem, type Result } from './parts';

export function toProblem(error: unknown, location?: string): Problem {
  if (error instanceof ProblemError)
    return { kind: error.kind, message: error.message, location: error.location ?? location };
  if (error instanceof MalformedEditError)
    return { kind: 'invalid', message: `The edit of '${location}' does not fit: ${error.message}`, location };
  const kind = isMissing(error)
    ? 'missing'
    : error instanceof ResourceError && error.code === 'FileExists'
      ? 'occupied'
      : 'failed';
  return { kind, message: messageOf(error), location };
}

export function failure(...problems: Problem[]): Result {
  return { ok: false, problems };
}

const errorCodes: Partial<Record<ProblemKind, ErrorCode>> = {
  missing: 'FileNotFound',
  occupied: 'FileExists',
  readOnly: 'NoPermissions',
  invalid: 'NoPermissions',
};

/** Throws the problems of a change that failed, as one error. */
export function assertOk(result: Result): void {
  if (result.ok) return;
  const [first] = result.problems;
  const more = result.problems.length > 3 ? ` (and ${result.problems.length - 3} more)` : '';
  throw new ResourceError(
    (first && errorCodes[first.kind]) ?? 'Unavailable',
    result.problems
      .slice(0, 3)
      .map(({ message }) => message)
      .join(' ') + more,
  );
}

export function invalid(message: string, location?: string): ProblemError {
  return new ProblemError('invalid', message, location);
}

export function stale(location: string): ProblemError {
  return new ProblemError(
    'stale',
    `'${location}' has changed since this change was worked out. Work it out again.`,
    location,
  );
}

export function missing(location: string): ProblemError {
  return new ProblemError(
    'missing',
    `'${location}' does not exist. Check the path, or work the change out again.`,
    location,
  );
}

export function occupied(location: string): ProblemError {
  return new ProblemError(
    'occupied',
    `'${location}' already exists. Move or delete it, or choose another name.`,
    location,
  );
}

export function readOnly(location: string): ProblemError {
  return new ProblemError('readOnly', `'${location}' is read-only. Make it writable and try again.`, location);
}

export function locked(location: string): ProblemError {
  return new ProblemError(
    'invalid',
    `'${location}' is read-only by the setting files.readonlyInclude. Change that, or leave the file out.`,
    location,
  );
}
