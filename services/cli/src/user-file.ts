import { readFile, stat } from 'node:fs/promises';
import { decodeText, InputError, parseJson } from '#input';

const MEGABYTE = 1024 * 1024;
const MESSAGE_BY_CODE: Record<string, string> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'no such file or directory',
  EISDIR: 'this is a directory, not a file',
  EACCES: 'permission denied',
};

/** Converts a file-system error that the user can fix into an `InputError`. Returns other errors unchanged. */
export function toFileError(path: string, error: unknown): unknown {
  const cause = MESSAGE_BY_CODE[(error as NodeJS.ErrnoException).code ?? ''];
  return cause ? new InputError(`${path}: ${cause}`) : error;
}

export async function readUserFile(path: string, maxMegabytes: number): Promise<Buffer> {
  try {
    if ((await stat(path)).size > maxMegabytes * MEGABYTE) {
      throw new InputError(`${path}: larger than the limit of ${maxMegabytes} MB`);
    }
    return await readFile(path);
  } catch (error) {
    throw toFileError(path, error);
  }
}

export async function readJsonFile(path: string, maxMegabytes: number): Promise<unknown> {
  return parseJson(await decodeText(await readUserFile(path, maxMegabytes), path), path);
}
