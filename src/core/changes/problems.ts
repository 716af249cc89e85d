import { MalformedEditError } from '../edits/editTree';
import { isMissing, messageOf, ResourceError, type ErrorCode } from '../storage/errors';
import type { ProblemKind } from './terms';

export interface Problem {
  readonly kind: ProblemKind;
  /** Names the file, the cause and the next step. */
  readonly message: string;
  readonly location?: string;
  /** The index of the part that has it. */
  readonly part?: number;
}

export type Result = { readonly ok: true } | { readonly ok: false; readonly problems: readonly Problem[] };

/** Carries a problem from where it is found to where problems are gathered. */
export class ProblemError extends Error {
  constructor(
    readonly kind: ProblemKind,
    message: string,
    readonly location?: string,
  ) {
    super(message);
  }
}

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

export function cancelled(): ProblemError {
  return new ProblemError('cancelled', 'The change was cancelled. Nothing was changed.');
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

/** @param fate What the change would do to it, such as "would be deleted". */
export function unsaved(location: string, fate: string): ProblemError {
  return new ProblemError(
    'unsaved',
    `'${location}' ${fate}, but has unsaved edits. Save or revert it first.`,
    location,
  );
}

export function behindDisk(location: string): ProblemError {
  const message = `'${location}' has changed on disk, and its editor still shows the old text. Revert it and try again.`;
  return new ProblemError('stale', message, location);
}

export function lockLost(): ProblemError {
  return new ProblemError(
    'failed',
    'This window was held up for so long that another took it for dead, and took its change back. Try again.',
  );
}
