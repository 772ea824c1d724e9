import { ProgressLine } from './planning/progress-line.js';

const REDRAW_INTERVAL_MS = 500;

let current: { line: ProgressLine; stage: string; timer: NodeJS.Timeout } | undefined;

/** Shows `stage` and the elapsed time on a terminal, until the command prints its result or fails. */
export function showStage(stage: string): void {
  if (!process.stderr.isTTY) return;
  const redraw = () => current?.line.show({ stage: current.stage });
  current ??= { line: new ProgressLine(process.stderr), stage, timer: setInterval(redraw, REDRAW_INTERVAL_MS).unref() };
  current.stage = stage.replace(/\p{Cc}/gu, ' ');
  redraw();
}

export function clearStage(): void {
  clearInterval(current?.timer);
  current?.line.clear();
  current = undefined;
}

/** Passes `chunks` on, and shows how many megabytes have been read. */
export async function* showBytesRead<Chunk extends Uint8Array>(
  stage: string,
  chunks: AsyncIterable<Chunk>,
): AsyncGenerator<Chunk> {
  let byteCount = 0;
  for await (const chunk of chunks) {
    showStage(`${stage}, ${((byteCount += chunk.length) / 1e6).toFixed(1)} MB`);
    yield chunk;
  }
}
