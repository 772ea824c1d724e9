import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { parseHl7 } from '../reading/message.reader.js';
import { buildAdt, buildSiu } from '../testing/sample-messages.js';
import { splitFile, splitFrame } from './message-splitter.js';
import { frameMessage, MllpFramer } from './mllp-framer.js';

const messages = [buildAdt('A04', { id: 'Niño' }), buildSiu('S12', { more: ['NTE|1||MSH|a note'] }), buildAdt('A03')];
const cuts = fc.array(fc.nat(), { maxLength: 40 });

function splitIntoChunks(bytes, positions) {
  const edges = [0, ...positions.map((at) => at % bytes.length).sort((left, right) => left - right), bytes.length];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}

describe('MLLP frames', () => {
  const extractFrames = (chunks, limit = 10_000) => {
    const framer = new MllpFramer(limit);
    return chunks.flatMap((chunk) => framer.push(chunk)).map(({ kind, bytes }) => [kind, bytes.toString()]);
  };

  test('any chunking gives the same frames, whatever lies between them', () => {
    const noise = fc.constantFrom('', '\0\0', '\r\n', 'junk', '\x1c\r', '\v');
    const bodies = [...messages, `${buildAdt('A08')}OBX|1|ED|a\x1cb\vc\x1c`];
    fc.assert(
      fc.property(fc.array(noise, { minLength: 4, maxLength: 4 }), cuts, (between, positions) => {
        const stream = Buffer.concat(
          bodies.flatMap((body, index) => [Buffer.from(between[index]), frameMessage(Buffer.from(body))]),
        );
        expect(extractFrames(splitIntoChunks(stream, positions))).toEqual(bodies.map((body) => ['complete', body]));
      }),
      { seed: 2, numRuns: 300 },
    );
  });

  test('a frame that another interrupts, or that never ends, is not complete', () => {
    const stream = Buffer.from(`\v${messages[0].slice(0, 60)}\v${messages[1]}\x1c\r\v${messages[2]}`);
    expect(extractFrames([stream])).toEqual([
      ['truncated', messages[0].slice(0, 60)],
      ['complete', messages[1]],
    ]);
  });

  test('a frame is one message whatever its text holds, unless it is a batch of a bearable size', () => {
    const quoting = `${messages[0]}NTE|1||was MSH|^~\\&|A \x1c B`;
    expect(splitFrame(Buffer.from(`\0\r\n${quoting}\r`), 3).map(String)).toEqual([quoting]);
    expect(splitFrame(Buffer.from(messages.join('')), 3)).toHaveLength(3);
    expect(splitFrame(Buffer.from(messages.join('')), 2)).toBeNull();
  });

  test('an oversized frame is reported at once and not held', () => {
    const framer = new MllpFramer(1000);
    expect(framer.push(Buffer.from(`\v${'x'.repeat(1001)}`))).toMatchObject([{ kind: 'oversized' }]);
    expect(framer.push(Buffer.alloc(5000, 'x'))).toEqual([]);
    expect(framer.bufferedBytes).toBe(0);
    expect(framer.push(Buffer.from('\x1c\r\vMSH\x1c\r'))).toEqual([{ kind: 'complete', bytes: Buffer.from('MSH') }]);
  });
});

describe('files', () => {
  const joined = messages.join('');
  const layouts = {
    CR: joined,
    LF: joined.replaceAll('\r', '\n'),
    'CRLF and blank lines': messages.join('\r').replaceAll('\r', '\r\n'),
    'no line ending between messages': messages.map((message) => message.trim()).join(''),
    batch: `FHS|^~\\&|EHR\rBHS|^~\\&|EHR\r${joined}BTS|3\rFTS\r`,
    'saved MLLP bytes': messages.map((message) => `\v${message}\x1c\r\0`).join('noise'),
    'files joined, each with its mark': messages.map((message) => `\uFEFF${message}`).join(''),
    'a comment and a DOS ending': `# export\r\n${joined}\x1a`,
  };
  const parseSegmentLines = (bytes) => parseHl7(bytes).message?.segments.map(({ line }) => line);

  test.each(Object.entries(layouts))('%s, in any encoding and chunking', async (_, text) => {
    const encodings = ['utf8', 'utf16le', 'utf16be', 'utf32le', ...(text.includes('\uFEFF') ? [] : ['win1252'])];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...encodings), fc.boolean(), cuts, async (encoding, marked, positions) => {
        const bytes = iconv.encode(text, encoding, { addBOM: marked || encoding === 'utf32le' });
        const found = [];
        for await (const piece of splitFile(splitIntoChunks(bytes, positions), 'file'))
          found.push(parseSegmentLines(piece));
        expect(found).toEqual(messages.map((message) => message.trim().split('\r')));
      }),
      { seed: 3, numRuns: 60 },
    );
  });

  test('text that is no message is a piece of its own, so that it can be rejected', async () => {
    const found = [];
    for await (const piece of splitFile([Buffer.from(`PID|stray\r${messages[0]}MSH|cut\r${messages[2]}`)], 'file')) {
      found.push(piece.toString().slice(0, 7));
    }
    expect(found).toEqual(['PID|str', 'MSH|^~\\', 'MSH|cut', 'MSH|^~\\']);
  });
});
