import { execFileSync, spawnSync } from 'node:child_process';

const PYTHON = '/usr/bin/python3';
const SCRIPT = `
import hl7, json, sys
message = hl7.parse(sys.stdin.buffer.read().decode())
print(json.dumps({
    "segments": [str(segment[0]) for segment in message],
    "values": {path: message[path] for path in sys.argv[1:]},
}))`;

export const hasPythonHl7 = spawnSync(PYTHON, ['-c', 'import hl7']).status === 0;

/** Parses UTF-8 `bytes` with python-hl7. Returns the segment names and the unescaped values at `paths`, as `MSA.F2`. */
export function parseWithPythonHl7(
  bytes: Buffer,
  paths: string[],
): { segments: string[]; values: Record<string, string> } {
  const output = execFileSync(PYTHON, ['-c', SCRIPT, ...paths], { input: bytes, encoding: 'utf8' });
  return JSON.parse(output) as ReturnType<typeof parseWithPythonHl7>;
}
