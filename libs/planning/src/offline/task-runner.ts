/** A piece of work that may run in another thread. Its input and output must survive a structured clone. */
export interface Task<Input, Output> {
  name: string;
  run(input: Input): Output | Promise<Output>;
}

export interface TaskRunner {
  /** How many tasks run at once. Results never depend on it. */
  threads: number;
  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output>;
}

export const inlineRunner: TaskRunner = {
  threads: 1,
  run: (task, input) => Promise.resolve().then(() => task.run(input)),
};

export interface Progress {
  stage: string;
  done?: number;
  total?: number;
  objective?: number;
  lowerBound?: number;
}

export interface SolveContext {
  runner?: TaskRunner;
  /** When to stop and return the best answer so far, on the scale of `Date.now()`. */
  deadline?: number;
  onProgress?: (progress: Progress) => void;
}

/** In squared patients of a scenario, summed: about the work that one thread does while another starts and compiles. */
const MIN_PARALLEL_WORK = 2_000_000;

/** The runner for scheduling these scenarios so many times: the caller's own thread when that is sooner done. */
export function selectRunner(scenarios: { length: number }[], times: number, runner: TaskRunner): TaskRunner {
  const work = times * scenarios.reduce((total, { length }) => total + length * length, 0);
  return work < MIN_PARALLEL_WORK ? inlineRunner : runner;
}
