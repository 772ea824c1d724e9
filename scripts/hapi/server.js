// Runs a HAPI FHIR server on loopback for tests. As a command, `node scripts/hapi/server.js` runs one until interrupted.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fetchJars, JAVA_OPTIONS, findMissingJarTools } from '../maven-jars.js';

const POM = join(import.meta.dirname, 'pom.xml');

/** Why no server can run on this machine, or null. */
function findMissingHapiTools() {
  return (
    findMissingJarTools('hapi', POM) ?? (spawnSync('javac', ['-version']).status === 0 ? null : 'no JDK is installed')
  );
}

async function startHapi() {
  const classPath = join(fetchJars('hapi', POM), '*');
  const child = spawn('java', [...JAVA_OPTIONS, '-cp', classPath, join(import.meta.dirname, 'Server.java')]);
  let complaints = '';
  child.stderr.on('data', (chunk) => (complaints = complaints.slice(-4000) + chunk));
  const exited = once(child, 'exit');
  const [port] = await Promise.race([
    once(child.stdout, 'data'),
    exited.then(() => Promise.reject(new Error(`the HAPI server stopped:\n${complaints}`))),
  ]);
  return {
    origin: `http://127.0.0.1:${Number(port)}`,
    async stop() {
      child.stdin.end();
      await exited;
    },
  };
}

export { findMissingHapiTools, startHapi };

if (import.meta.main) startHapi().then(({ origin }) => console.log(`${origin}/fhir`));
