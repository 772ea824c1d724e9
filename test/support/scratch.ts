import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export { findFreePort } from '../../scripts/free-port.js';

export function createTempDirectory() {
  const path = mkdtempSync(join(tmpdir(), 'dragoman-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
