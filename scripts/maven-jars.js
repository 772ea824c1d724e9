// Fetches the Java peers that tests run, from Maven Central into the user's cache.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

const MIN_JAVA_VERSION = 17;
// A server that lives for minutes gains nothing from the optimising compiler.
const JAVA_OPTIONS = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-Xshare:auto'];

/** Why the libraries that a POM names cannot run on this machine, or null. */
function findMissingJarTools(name, pom) {
  const java = spawnSync('java', ['-version'], { encoding: 'utf8' });
  const version = Number(/version "(\d+)/.exec(java.stderr ?? '')?.[1]);
  if (!(version >= MIN_JAVA_VERSION)) return `Java ${MIN_JAVA_VERSION} or later is not installed`;
  if (!existsSync(getJarDirectory(name, pom)) && spawnSync('mvn', ['--version']).status !== 0)
    return 'Maven is not installed';
  return null;
}

function getJarDirectory(name, pom) {
  const key = createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 12);
  return join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'dragoman', `${name}-${key}`);
}

function fetchJars(name, pom) {
  const directory = getJarDirectory(name, pom);
  if (existsSync(directory)) return directory;
  console.error(`Fetching ${name} from Maven Central...`);
  mkdirSync(dirname(directory), { recursive: true });
  const staging = mkdtempSync(`${directory}.`);
  run('mvn', [
    '--quiet',
    '--batch-mode',
    '--file',
    pom,
    'dependency:copy-dependencies',
    `-DoutputDirectory=${staging}`,
  ]);
  renameSync(staging, directory);
  return directory;
}

function run(command, args) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} failed:\n${`${stdout}${stderr}`.slice(-2000)}`);
}

export { fetchJars, JAVA_OPTIONS, findMissingJarTools, run };
