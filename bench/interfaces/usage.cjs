// Preloaded into a timed command, so that it reports its peak memory in KiB on file descriptor 3 as it exits.
const { readFileSync, writeSync } = require('node:fs');

// On Linux, `maxRSS` includes the peak of the parent process, which here holds the whole hospital.
const readPeakMemory = () =>
  process.platform === 'linux'
    ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : String(process.resourceUsage().maxRSS);

if (require('node:worker_threads').isMainThread) process.on('exit', () => writeSync(3, readPeakMemory()));
