// Compiles the services and libraries, and bundles the console's pages, into dist/.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runPackage } from './run.mjs';
import { BUILD_STAMP, root, computeSourceDigest } from './sources.mjs';

const digest = computeSourceDigest();
// The compiler never deletes the output of a source file that was renamed or removed.
rmSync(join(root, 'dist'), { recursive: true, force: true });
runPackage('@typescript/native/bin/tsc', '--project', 'tsconfig.json');
runPackage('vite/bin/vite.js', 'build', join(root, 'services/console/web'), '--logLevel', 'warn');
writeFileSync(BUILD_STAMP, digest);
