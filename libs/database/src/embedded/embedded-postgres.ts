import { randomBytes, randomInt } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Client } from 'pg';
import { lock } from 'proper-lockfile';
import { InputError } from '#input';
import { type Log, sleep } from '#platform';
import { ensureDataDir, writePrivateFile } from '../private-file.js';
import { checkDiskFull } from '../storage-checks.js';
import { EMBEDDED_ROLE, PostgresCluster } from './postgres-cluster.js';

const LEASE_NAME = 'dragoman-lease';
const START_ATTEMPTS = 20;
const LOCK_ATTEMPTS = 3000;

/**
 * A lease on the PostgreSQL server of a data directory. Processes share the server: the first starts it, any of them
 * restarts it if it dies, and the last stops it. The lease is an open connection, so it ends when its process is
 * killed.
 */
export class EmbeddedPostgres {
  private readonly cluster: PostgresCluster;
  private lease: Client | null = null;
  private released = false;
  private restarting: Promise<void> = Promise.resolve();
  private password = '';
  private port = 0;

  private constructor(
    private readonly dataDir: string,
    private readonly log: Log,
  ) {
    this.cluster = new PostgresCluster(dataDir);
  }

  static async acquire(dataDir: string, log: Log): Promise<EmbeddedPostgres> {
    const server = new EmbeddedPostgres(dataDir, log);
    await server.cluster.requireSupportedVersion();
    await ensureDataDir(dataDir);
    await server.connect().catch(async (error: unknown) => {
      const diskError = await checkDiskFull(dataDir);
      throw diskError ? new Error(diskError, { cause: error }) : error;
    });
    return server;
  }

  get url(): string {
    return `postgres://${EMBEDDED_ROLE}:${this.password}@127.0.0.1:${this.port}/postgres`;
  }

  async release(): Promise<void> {
    this.released = true;
    await this.restarting;
    const { lease } = this;
    if (!lease) return;
    const releasing = this.withDirectoryLock(async () => {
      // Clearing `application_name` under the lock prevents two exiting processes from counting each other's lease.
      const otherLeases = await lease
        .query(`SET application_name = ''`)
        .then(() => lease.query('SELECT 1 FROM pg_stat_activity WHERE application_name = $1', [LEASE_NAME]))
        .catch(() => null);
      await lease.end();
      if (otherLeases?.rowCount === 0) await this.cluster.stop();
    });
    // Without the lock, as on a full disk, an open connection would keep the process alive.
    await releasing.finally(() => lease.end());
  }

  private connect(): Promise<void> {
    return this.withDirectoryLock(async () => {
      this.password = await this.preparePassword();
      if (!this.cluster.exists()) await this.cluster.create(this.password);
      for (let attempt = 1; !this.lease; attempt++) {
        try {
          await this.startAndLease();
        } catch (error) {
          // The children of a killed server take a moment to go, and crash recovery refuses connections.
          if (attempt === START_ATTEMPTS || (await checkDiskFull(this.dataDir))) throw error;
          await sleep(50 * attempt);
        }
      }
    });
  }

  private async startAndLease(): Promise<void> {
    let port = await this.cluster.getRunningPort();
    if (port === null) {
      // Other processes' pools still point at the last port.
      const portFile = join(this.dataDir, 'postgres.port');
      port = await findFreePort(Number(await readFile(portFile, 'utf8').catch(() => '')));
      await writePrivateFile(portFile, String(port));
      await this.cluster.start(port);
    }
    this.port = port;
    const lease = new Client({ connectionString: this.url, application_name: LEASE_NAME, ssl: false });
    lease.on('error', () => this.handleLeaseLost(lease));
    await lease.connect();
    this.lease = lease;
  }

  private handleLeaseLost(lease: Client): void {
    if (this.lease !== lease) return;
    this.lease = null;
    this.log.warn('the embedded database stopped; restarting it');
    this.restarting = (async () => {
      while (!this.lease && !this.released) {
        await this.connect().catch(async (error: unknown) => {
          this.log.error('the embedded database did not restart', { error });
          await sleep(1000);
        });
      }
    })();
  }

  private async preparePassword(): Promise<string> {
    const file = join(this.dataDir, 'postgres.password');
    const stored = (await readFile(file, 'utf8').catch(() => '')).trim();
    if (stored) return stored;
    if (this.cluster.exists()) throw new InputError(`${file} is missing or unreadable, so the database cannot open`);
    const password = randomBytes(24).toString('hex');
    await writePrivateFile(file, password);
    return password;
  }

  private async withDirectoryLock(work: () => Promise<void>): Promise<void> {
    const unlock = await this.lockDirectory();
    try {
      await work();
    } finally {
      await unlock().catch(() => undefined);
    }
  }

  /** The library's own retries would also retry permanent errors, such as a full disk. */
  private async lockDirectory(): Promise<() => Promise<void>> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await lock(this.dataDir, {
          lockfilePath: join(this.dataDir, 'postgres.lock'),
          realpath: false,
          stale: 10_000,
          onCompromised: (error) => this.log.warn('lost the lock on the data folder', { error }),
        });
      } catch (error) {
        const isPermanent = /^(ENOSPC|EDQUOT|EROFS|EACCES)$/.test((error as NodeJS.ErrnoException).code ?? '');
        if (isPermanent || attempt === LOCK_ATTEMPTS) throw error;
        await sleep(100);
      }
    }
  }
}

/** The preferred port if it is free, else one below the range that outgoing connections use. */
async function findFreePort(preferred: number): Promise<number> {
  let port = preferred || randomInt(15_000, 32_000);
  while (!(await isPortFree(port))) port = randomInt(15_000, 32_000);
  return port;
}

function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const probe = createServer();
    probe.once('error', (error: NodeJS.ErrnoException) =>
      error.code === 'EADDRINUSE' ? resolve(false) : reject(error),
    );
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
  });
}
