// What `inspect --requests` needs. Nothing here may import Nest or TypeORM, which would double its time.
export { toIncomingMessage } from './feeds/incoming-message.js';
export { previewRequests } from './intake/request-preview.js';
