// Preloaded into `serve`. Answers each IPC message with the main thread's query count and the process's processor time.
if (require('node:worker_threads').isMainThread) {
  const { prototype } = require('node:module').createRequire(process.argv[1])('pg').Client;
  const { query } = prototype;
  let queryCount = 0;
  prototype.query = function countQuery(...args) {
    queryCount++;
    return query.apply(this, args);
  };
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    process.send({ queryCount, cpuMicroseconds: user + system });
  });
  process.channel.unref();
}
