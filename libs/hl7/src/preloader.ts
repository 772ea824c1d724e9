import { resolveLanguage } from '#languages';
import { Hl7Syntax } from './syntax/hl7-syntax.js';

/** Loads node-hl7-client and the language tables, which would otherwise delay the first acknowledgement by 250 ms. */
export function preloadHl7Dependencies(): void {
  Hl7Syntax.standard.createMessage();
  resolveLanguage([{ code: 'spa', text: 'Spanish' }]);
}
