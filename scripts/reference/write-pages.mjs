// Regenerates the pages in docs/reference that come from the schemas.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../sources.mjs';
import { PAGE_RENDERERS } from './pages.mjs';

for (const [path, renderPage] of Object.entries(PAGE_RENDERERS)) writeFileSync(join(root, path), renderPage());
