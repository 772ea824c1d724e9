import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { InputError, isInputError } from '#input';
import type { Advice, AdviceProgress, AdviceInput } from './advice.types.js';
import { computeAdvice } from './adviser.js';

type WorkerMessage = { progress: AdviceProgress } | { advice: Advice } | { inputError: string };

/** Computes the advice in a worker thread. Aborting `signal` terminates the worker. */
export async function computeAdviceInWorker(
  question: AdviceInput,
  onProgress: (progress: AdviceProgress) => void,
  signal: AbortSignal,
): Promise<Advice> {
  signal.throwIfAborted();
  const workerUrl = new URL(import.meta.resolve('#compiled/libs/advice/src/advice-thread.js'));
  const worker = new Worker(workerUrl, { workerData: { adviceQuestion: question } });
  const stop = () => void worker.terminate();
  signal.addEventListener('abort', stop);
  try {
    return await new Promise<Advice>((resolve, reject) => {
      worker.on('message', (message: WorkerMessage) => {
        if ('progress' in message) onProgress(message.progress);
        else if ('advice' in message) resolve(message.advice);
        else reject(new InputError(message.inputError));
      });
      worker.on('error', reject);
      worker.on('exit', () => reject(new Error('The advice worker exited before it returned a result')));
    });
  } finally {
    signal.removeEventListener('abort', stop);
    await worker.terminate();
  }
}

const { adviceQuestion } = (isMainThread ? {} : (workerData ?? {})) as { adviceQuestion?: AdviceInput };
if (adviceQuestion) {
  const send = (message: WorkerMessage) => parentPort?.postMessage(message);
  computeAdvice(adviceQuestion, { onProgress: (progress) => send({ progress }) }).then(
    (advice) => send({ advice }),
    (error: unknown) => {
      // Structured cloning would drop the class of an `InputError`.
      if (!isInputError(error)) throw error;
      send({ inputError: error.message });
    },
  );
}
