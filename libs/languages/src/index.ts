export { isSignLanguage, getLanguageName, listLanguages } from './language-names.js';
export { resolveLanguage, type LanguageCoding } from './language-resolver.js';
export { canServe, speaksLanguage } from './language-varieties.js';
export { formatProvisionalLanguage, parseProvisionalLanguage } from './provisional-language.js';
export { findLanguageInText } from './language-in-text.js';
