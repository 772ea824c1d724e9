// What commands use, without the cost of loading the HTTP application.
export { searchAccessRecord } from './access-record/access-record.reader.js';
export * from './access/access-services.js';
export { describeUser } from './access/user-service.js';
export { ApiError } from './http/api-error.js';
export * from './month-end/month-end-csv.js';
export { createMonthEndService } from './month-end/month-end-service.js';
