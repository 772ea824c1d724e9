import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '#test/cli';

/** A child process, because the proxy configuration is global. */
const SCRIPT = `
  const { configureProxy } = await import(process.argv[1]);
  configureProxy(process.env);
  await fetch(process.argv[2]).catch(() => undefined);`;

it.each([
  ['127.0.0.2', '', 'proxy'],
  ['127.0.0.2', 'example.org, 127.0.0.2', 'target'],
  ['127.0.0.1', '', 'target'],
])('connects to %s with NO_PROXY=%j through the %s', async (host, NO_PROXY, expected) => {
  const contacted = new Set<string>();
  const proxy = createServer().on('connect', (_request, socket) => {
    contacted.add('proxy');
    socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  const target = createServer().on('connection', (socket) => (contacted.add('target'), socket.destroy()));
  await Promise.all([once(proxy.listen(0, '127.0.0.1'), 'listening'), once(target.listen(0, host), 'listening')]);
  const args = [join(ROOT, 'dist/services/cli/src/proxy.js'), `https://${host}:${target.address().port}/`];
  await promisify(execFile)(process.execPath, ['--input-type=module', '-e', SCRIPT, ...args], {
    env: { HTTPS_PROXY: `127.0.0.1:${proxy.address().port}`, NO_PROXY },
  }).finally(() => [proxy, target].forEach((server) => server.close()));
  expect([...contacted]).toEqual([expected]);
});
