export * from './acknowledgement-builder.js';
export * from './framing/message-splitter.js';
export * from './framing/mllp-framer.js';
export * from './reading/message.reader.js';
export { decodeBytes } from './syntax/character-set-decoder.js';
export * from './syntax/header.reader.js';
export { Hl7Syntax } from './syntax/hl7-syntax.js';
export * from './preloader.js';
