import { spawn } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** Starts the built command with none of the developer's own Dragoman settings. */
export function startCli(args: string[], env: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(DRAGOMAN|DATABASE|KAFKA|SMTP|TWILIO)_/.test(name),
  );
  const child = spawn(process.execPath, [join(ROOT, 'bin/dragoman'), ...args], {
    cwd: ROOT,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const finished = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  );
  return { child, output, finished };
}

export function runCli(args: string[], env: Record<string, string> = {}) {
  return startCli(args, env).finished;
}

/** Runs a command with `--json`, and fails unless it succeeds. */
export async function runCliJson(args: string[], env: Record<string, string> = {}) {
  const { code, stdout, stderr } = await runCli([...args, '--json'], env);
  if (code !== 0) throw new Error(`dragoman ${args.join(' ')} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
