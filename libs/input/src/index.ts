export * from './input-error.js';
export * from './json-parser.js';
export * from './text-decoder.js';
