import type { ParsedMessage } from '../intake/intake.types.js';

const LENGTH_BYTES = 4;

type EncodedMessage = Omit<ParsedMessage, 'body'> & { body: number };

/** Encodes the length of the JSON, the JSON with each `body` replaced by its length, and then the bodies. */
export function encodeMessages(messages: ParsedMessage[]): Buffer {
  const json = JSON.stringify(messages.map((message): EncodedMessage => ({ ...message, body: message.body.length })));
  const jsonLength = Buffer.byteLength(json);
  const encoded = Buffer.allocUnsafe(
    messages.reduce((size, { body }) => size + body.length, LENGTH_BYTES + jsonLength),
  );
  let offset = encoded.writeUInt32BE(jsonLength);
  offset += encoded.write(json, offset);
  for (const { body } of messages) offset += body.copy(encoded, offset);
  return encoded;
}

export function decodeMessages(bytes: Uint8Array): ParsedMessage[] {
  const encoded = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = LENGTH_BYTES + encoded.readUInt32BE(0);
  const messages = JSON.parse(encoded.toString('utf8', LENGTH_BYTES, offset)) as EncodedMessage[];
  return messages.map((message) =>
    Object.assign(message, { body: encoded.subarray(offset, (offset += message.body)) }),
  );
}
