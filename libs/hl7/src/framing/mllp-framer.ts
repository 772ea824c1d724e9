const START = 0x0b;
const END = 0x1c;
const CR = 0x0d;
const LF = 0x0a;
const RESTART = Buffer.from('\vMSH');
const OVERSIZED_PREFIX_BYTES = 4096;
const INITIAL_CAPACITY_BYTES = 4096;

export interface MllpFrame {
  /** A `truncated` frame was interrupted by the start of another. An `oversized` frame holds only its first bytes. */
  kind: 'complete' | 'truncated' | 'oversized';
  bytes: Buffer;
}

export function frameMessage(bytes: Buffer): Buffer {
  return Buffer.concat([Buffer.of(START), bytes, Buffer.of(END, CR)]);
}

/** Extracts MLLP frames from a byte stream, across any chunk boundaries. */
export class MllpFramer {
  /** The number of bytes outside any frame, excluding whitespace and control characters. */
  strayBytes = 0;
  private state: 'between' | 'inside' | 'skipping' = 'between';
  private buffer = Buffer.alloc(0);
  private length = 0;
  private endMayFollow = false;

  constructor(private readonly maxFrameBytes: number) {}

  get isInsideFrame(): boolean {
    return this.state !== 'between';
  }

  get bufferedBytes(): number {
    return this.length;
  }

  push(chunk: Buffer): MllpFrame[] {
    const frames: MllpFrame[] = [];
    let rest = chunk;
    while (rest.length > 0) rest = this.state === 'between' ? this.seekStart(rest) : this.seekEnd(rest, frames);
    return frames;
  }

  private seekStart(bytes: Buffer): Buffer {
    const start = bytes.indexOf(START);
    for (const byte of start < 0 ? bytes : bytes.subarray(0, start)) if (byte > 0x20) this.strayBytes++;
    if (start >= 0) this.state = 'inside';
    return bytes.subarray(start < 0 ? bytes.length : start + 1);
  }

  private seekEnd(bytes: Buffer, frames: MllpFrame[]): Buffer {
    if (this.endMayFollow) {
      this.endMayFollow = false;
      if (bytes[0] === CR || bytes[0] === LF) {
        if (this.state === 'inside') frames.push(...splitAtRestarts(this.takeBuffer()));
        this.state = 'between';
        return bytes.subarray(1);
      }
      this.append(Buffer.of(END), frames);
    }
    const end = bytes.indexOf(END);
    this.endMayFollow = end >= 0;
    this.append(end < 0 ? bytes : bytes.subarray(0, end), frames);
    return bytes.subarray(end < 0 ? bytes.length : end + 1);
  }

  private append(bytes: Buffer, frames: MllpFrame[]): void {
    if (this.state === 'skipping') return;
    const fitting = bytes.subarray(0, this.maxFrameBytes - this.length);
    if (this.length + fitting.length > this.buffer.length) {
      const capacity = Math.max(INITIAL_CAPACITY_BYTES, this.length + fitting.length, this.length * 2);
      const larger = Buffer.allocUnsafe(Math.min(capacity, this.maxFrameBytes));
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }
    this.length += fitting.copy(this.buffer, this.length);
    if (fitting.length === bytes.length) return;
    frames.push({ kind: 'oversized', bytes: Buffer.from(this.takeBuffer().subarray(0, OVERSIZED_PREFIX_BYTES)) });
    this.state = 'skipping';
  }

  private takeBuffer(): Buffer {
    const bytes = this.buffer.subarray(0, this.length);
    this.buffer = Buffer.alloc(0);
    this.length = 0;
    return bytes;
  }
}

function splitAtRestarts(bytes: Buffer): MllpFrame[] {
  const frames: MllpFrame[] = [];
  let from = 0;
  for (let restart = bytes.indexOf(RESTART); restart >= 0; restart = bytes.indexOf(RESTART, from)) {
    const abandoned = bytes.subarray(from, restart);
    if (abandoned.includes('MSH')) frames.push({ kind: 'truncated', bytes: abandoned });
    from = restart + 1;
  }
  return [...frames, { kind: 'complete', bytes: bytes.subarray(from) }];
}
