import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

/** For a listener that must come back on the same port. It lies below the ports that outgoing connections take. */
function findFreePort() {
  const port = randomInt(10_000, 15_000);
  return new Promise((resolve) => {
    const probe = createServer().on('error', () => resolve(findFreePort()));
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(port)));
  });
}

export { findFreePort };
