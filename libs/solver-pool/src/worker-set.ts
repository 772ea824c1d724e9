import type { Piscina } from 'piscina';
import { InputError } from '#input';
import type { WorkerReply, WorkRequest } from './worker-protocol.js';

const DEFAULT_HIGHS_BYTES = 256 * 1024 * 1024;
const IDLE_TIMEOUT_MS = 30_000;

interface Generation {
  piscina: Promise<Piscina>;
  running: number;
}

/**
 * Worker threads that start on demand and end when idle. HiGHS never gives memory back, so once a worker reports
 * more than `maxHighsBytes`, new work goes to new workers and the old ones end when they are done.
 */
export class WorkerSet {
  /** How often the workers have been replaced. */
  replacementCount = 0;
  private current?: Generation;
  private readonly generations = new Set<Generation>();
  private isClosed = false;

  constructor(
    private readonly size: number,
    private readonly maxHighsBytes = DEFAULT_HIGHS_BYTES,
    private readonly idleTimeoutMs = IDLE_TIMEOUT_MS,
  ) {}

  async run(request: WorkRequest, signal?: AbortSignal): Promise<unknown> {
    this.throwIfStopped(signal);
    const generation = (this.current ??= this.startGeneration());
    generation.running++;
    try {
      const piscina = await generation.piscina;
      this.throwIfStopped(signal);
      const transferList = 'progressPort' in request && request.progressPort ? [request.progressPort] : [];
      const reply = (await piscina.run(request, { signal, transferList: transferList as never })) as WorkerReply;
      if (reply.highsBytes > this.maxHighsBytes && this.current === generation) {
        this.current = undefined;
        this.replacementCount++;
      }
      if ('inputError' in reply) throw new InputError(reply.inputError);
      return reply.value;
    } catch (error) {
      this.throwIfStopped(signal);
      throw error;
    } finally {
      if (--generation.running === 0 && this.current !== generation) await this.destroyGeneration(generation);
    }
  }

  /** Ends every worker. Work in progress is rejected. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.generations].map((generation) => this.destroyGeneration(generation)));
  }

  private throwIfStopped(signal?: AbortSignal): void {
    signal?.throwIfAborted();
    if (this.isClosed) throw new Error('The solver pool is closed');
  }

  private startGeneration(): Generation {
    const generation = { piscina: startPiscina(this.size, this.idleTimeoutMs), running: 0 };
    this.generations.add(generation);
    return generation;
  }

  private async destroyGeneration(generation: Generation): Promise<void> {
    if (this.generations.delete(generation)) await (await generation.piscina).destroy();
  }
}

async function startPiscina(maxThreads: number, idleTimeout: number): Promise<Piscina> {
  const Pool = (await import('piscina')).default as unknown as typeof Piscina;
  const piscina = new Pool({
    filename: import.meta.resolve('#compiled/libs/solver-pool/src/solver-worker.js'),
    name: 'handle',
    minThreads: 0,
    maxThreads,
    idleTimeout,
    // A worker that blocks while it waits could not end its own idle workers.
    atomics: 'disabled',
    recordTiming: false,
  });
  // A worker that fails between tasks is replaced, and one that fails in a task rejects it. Neither may end the process.
  piscina.on('error', () => undefined);
  return piscina;
}
