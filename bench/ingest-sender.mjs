// Sends and times MLLP messages for the ingest benchmark.
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';

export const computeQuantile = (numbers, share) =>
  numbers.toSorted((left, right) => left - right)[Math.floor(share * numbers.length)];

/** As an interface engine does, it waits for each acknowledgement before it sends the next message. */
export function sendMessages(port, messages) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
  const latencies = [];
  let [reply, sentAt] = ['', 0];
  const sendNext = () => {
    if (latencies.length === messages.length) return resolve(latencies);
    [reply, sentAt] = ['', performance.now()];
    socket.write(`\v${messages[latencies.length]}\x1c\r`);
  };
  socket.on('connect', sendNext).on('error', reject);
  socket.on('close', () => reject(new Error('the connection was closed')));
  socket.on('data', (chunk) => {
    reply += chunk;
    if (!reply.endsWith('\x1c\r')) return;
    if (!reply.includes('MSA|AA|')) return reject(new Error(`not accepted: ${JSON.stringify(reply)}`));
    latencies.push(performance.now() - sentAt);
    sendNext();
  });
  return promise.finally(() => socket.destroy());
}

/** The processor time so far, in milliseconds, of a process and its children. Linux only; elsewhere NaN. */
export function readCpuMs(pid) {
  const readProcessStat = (processId) => {
    try {
      return readFileSync(`/proc/${processId}/stat`, 'latin1').split(') ')[1].split(' ').map(Number);
    } catch {
      return [];
    }
  };
  const parentStat = readProcessStat(pid);
  if (parentStat.length === 0) return NaN;
  const children = readdirSync('/proc')
    .filter(Number)
    .map(readProcessStat)
    .filter((stat) => stat[1] === Number(pid));
  return [parentStat, ...children].reduce((sum, stat) => sum + stat[11] + stat[12] + stat[13] + stat[14], 0) * 10;
}

/** Runs `work`, which returns its latencies, and gives its rate and what each message cost the named processes. */
export async function measure(pids, work) {
  const before = pids.map(readCpuMs);
  const started = performance.now();
  const latencies = await work();
  const rate = (latencies.length * 1000) / (performance.now() - started);
  const [serverMs, postgresMs] = pids.map((pid, index) => (readCpuMs(pid) - before[index]) / latencies.length);
  return { rate, p99Ms: computeQuantile(latencies, 0.99), serverMs, postgresMs };
}
