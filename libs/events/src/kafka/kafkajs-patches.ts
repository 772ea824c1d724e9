import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';

// Neither kafkajs-snappy nor the request queue of kafkajs has type declarations.
const require = createRequire(import.meta.url);

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// Without a codec, one Snappy batch from another producer, or from a broker that recompresses, stops a consumer for good.
kafkajs.CompressionCodecs[kafkajs.CompressionTypes.Snappy] = require('kafkajs-snappy') as () => unknown;

// With nothing queued, kafkajs 2.2.4 sets a timer for a negative time, over and over. That wakes each connection a
// thousand times a second, and Node warns of it. Queuing a request sets the timer anyway.
const queue = (require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue }).prototype;
const scheduleCheck = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) scheduleCheck.call(this);
};
