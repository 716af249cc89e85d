const errorCodes = [
  'FileNotFound',
  'FileExists',
  'FileNotADirectory',
  'FileIsADirectory',
  'NoPermissions',
  'Unavailable',
] as const;

export type ErrorCode = (typeof errorCodes)[number];

export function isErrorCode(code: string): code is ErrorCode {
  return (errorCodes as readonly string[]).includes(code);
}

/** A failure that is no bug. Its message is for the user, and its code is one of VS Code's file system codes. */
export class ResourceError extends Error {
  override readonly name = 'ResourceError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }
}

export function refuse(message: string): never {
  throw new ResourceError('NoPermissions', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isMissing(error: unknown): boolean {
  return error instanceof ResourceError && (error.code === 'FileNotFound' || error.code === 'FileNotADirectory');
}

/** For `.catch`: turns "not there" into undefined and lets every other failure through. */
export function ifMissing(error: unknown): undefined {
  if (isMissing(error)) return undefined;
  throw error;
}

const systemErrors: Record<string, [ErrorCode, string]> = {
  ENOENT: ['FileNotFound', 'does not exist.'],
  ELOOP: ['FileNotFound', 'is a symbolic link that leads back to itself.'],
  EEXIST: ['FileExists', 'already exists. Choose another name.'],
  ERR_FS_CP_EEXIST: ['FileExists', 'already exists. Choose another name.'],
  ENOTEMPTY: ['NoPermissions', 'is not empty.'],
  ENOTDIR: ['FileNotADirectory', 'is not a folder, or lies below a file.'],
  EISDIR: ['FileIsADirectory', 'is a folder.'],
  EACCES: ['NoPermissions', 'is not accessible: permission denied. Check its permissions and those of its folder.'],
  EPERM: ['NoPermissions', 'is not accessible: permission denied. Check its permissions and those of its folder.'],
  EROFS: ['NoPermissions', 'is on a read-only disk.'],
  EBUSY: ['Unavailable', 'is in use by another program. Close that program and try again.'],
  ENOSPC: ['Unavailable', 'cannot be written: the disk is full. Free some space and try again.'],
  EDQUOT: ['Unavailable', 'cannot be written: your disk quota is used up. Free some space and try again.'],
  EFBIG: ['Unavailable', 'would be too large a file for this disk or this user. Make the change in smaller parts.'],
  ENAMETOOLONG: ['Unavailable', 'is too long a name for this disk. Choose a shorter one.'],
};

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Words an error from Node's `fs` for the user. */
export function fromSystemError(error: unknown, location: string): ResourceError {
  if (error instanceof ResourceError) return error;
  const [code, cause] = systemErrors[String(systemCode(error))] ?? ['Unavailable', `failed: ${messageOf(error)}`];
  return new ResourceError(code, `'${location}' ${cause}`, error);
}
