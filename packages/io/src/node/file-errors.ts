import { MorError } from '@mor/linalg';

const reasons: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
};

/** Runs a file-system action, and turns its failure into a `file-access` error. */
export async function accessing<T>(
  verb: 'read' | 'write',
  path: string,
  action: () => Promise<T>,
): Promise<T> {
  if (typeof path !== 'string' || path === '') {
    throw new MorError('invalid-argument', `The path to ${verb} must be a non-empty string.`);
  }
  try {
    return await action();
  } catch (cause) {
    if (cause instanceof MorError) throw cause;
    const { code = '', message } = cause as NodeJS.ErrnoException;
    const reason =
      verb === 'write' && code === 'ENOENT' ? 'its folder does not exist' : (reasons[code] ?? message);
    throw new MorError('file-access', `Cannot ${verb} ${path}: ${reason}.`, { cause });
  }
}
