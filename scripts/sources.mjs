import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Every file that goes into the build, relative to the root. */
export function listSourceFiles() {
  return ['libs', 'services', 'migrations']
    .filter((directory) => existsSync(join(root, directory)))
    .flatMap((directory) =>
      readdirSync(join(root, directory), { recursive: true }).map((file) => join(directory, file)),
    )
    .filter((file) => /\.(tsx?|css|html|svg)$/.test(file))
    .filter((file) => !/\.spec\.tsx?$|[\\/](testing|fixtures)[\\/]/.test(file));
}

export const BUILD_STAMP = join(root, 'dist', '.built-from');

export function computeDigest(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

export function computeSourceDigest() {
  return computeDigest(['package.json', 'tsconfig.json', ...listSourceFiles().sort()]);
}
