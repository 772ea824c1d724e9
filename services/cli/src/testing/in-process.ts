import { format } from 'node:util';
import { runProgram } from '../program.js';

/** As `runCli` of `#test/cli`, without the seconds that a new process takes to load. Run one at a time. */
export async function runCli(args: string[], env: Record<string, string> = {}) {
  const before = process.env;
  const inherited = Object.entries(before).filter(([name]) => !/^(DRAGOMAN|DATABASE|KAFKA|SMTP|TWILIO)_/.test(name));
  const output = { stdout: '', stderr: '' };
  const spies = [
    jest.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((output.stdout += text))),
    jest.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((output.stderr += text))),
    jest.spyOn(console, 'error').mockImplementation((...parts) => (output.stderr += `${format(...parts)}\n`)),
  ];
  process.env = { ...Object.fromEntries(inherited), ...env };
  try {
    await runProgram(args);
    return { code: process.exitCode ?? 0, ...output };
  } finally {
    process.env = before;
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs a command with `--json`, and fails unless it succeeds. */
export async function runCliJson(args: string[], env: Record<string, string> = {}) {
  const { code, stdout, stderr } = await runCli([...args, '--json'], env);
  if (code !== 0) throw new Error(`dragoman ${args.join(' ')} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
