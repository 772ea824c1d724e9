// jest-light-runner ignores timeouts and uncaught errors. This makes either one fail the test or hook that is running.
import { bind as bindEach } from 'jest-each';

const DEFAULT_TIMEOUT_MS = 400_000;

let failRunningTest = null;
process.on('uncaughtException', (error) => {
  if (!failRunningTest) throw error;
  failRunningTest(error);
});

function withTimeout(body, timeoutMs = DEFAULT_TIMEOUT_MS) {
  return async () => {
    const { promise: failure, reject } = Promise.withResolvers();
    const timer = setTimeout(() => reject(new Error(`Exceeded the timeout of ${timeoutMs} ms`)), timeoutMs);
    failRunningTest = reject;
    try {
      await Promise.race([body(), failure]);
    } finally {
      clearTimeout(timer);
      failRunningTest = null;
    }
  };
}

function wrapTest(defineTest) {
  const defineTimedTest = (title, body, timeoutMs) => defineTest(title, withTimeout(body, timeoutMs));
  return Object.assign(defineTimedTest, { each: bindEach(defineTimedTest, false) });
}

globalThis.it = globalThis.test = Object.assign(wrapTest(test), { only: wrapTest(test.only), skip: test.skip });
for (const hookName of ['beforeAll', 'beforeEach', 'afterEach', 'afterAll']) {
  const defineHook = globalThis[hookName];
  globalThis[hookName] = (body, timeoutMs) => defineHook(withTimeout(body, timeoutMs));
}
