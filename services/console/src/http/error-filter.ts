import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { Response } from 'express';
import type { ErrorBody } from '#api';
import { isTransientDatabaseError } from '#database';
import { isInputError, getErrorMessage } from '#input';
import { getCorrelationId, Log } from '#platform';
import { ApiError } from './api-error.js';
import { toSentence } from './validation-messages.js';

/** Sends every failure as an `ErrorBody`. An unexpected error is logged, and its message is not sent. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    if (response.headersSent) return void response.destroy();
    const { status, code, message, details } = this.toApiError(thrown);
    if (details.retryAfterSeconds) response.set('Retry-After', String(details.retryAfterSeconds));
    if (status === 401) response.set('WWW-Authenticate', 'Bearer');
    const body: ErrorBody = {
      error: { code, message, fields: details.fields ?? [], correlationId: getCorrelationId() ?? '' },
    };
    response.status(status).set('Cache-Control', 'no-store').json(body);
  }

  private toApiError(error: unknown): ApiError {
    if (error instanceof ApiError) return error;
    if (isInputError(error)) return new ApiError('invalid', toSentence(error.message));
    // The framework's own messages quote the URL, which may hold a token.
    if (error instanceof HttpException && error.getStatus() < 500) {
      return error.getStatus() === 404
        ? new ApiError('not-found', 'There is no such route.')
        : new ApiError('invalid', 'The address is malformed.');
    }
    // Client errors of the static file server, such as an unsatisfiable range.
    if ((error as { expose?: boolean } | null)?.expose)
      return new ApiError('invalid', toSentence(getErrorMessage(error)));
    this.log.error('request failed', { error });
    return isTransientDatabaseError(error)
      ? new ApiError('unavailable', 'The database cannot be reached. Try again shortly.', { retryAfterSeconds: 5 })
      : new ApiError('internal', 'Something went wrong. IT can find the cause in the log, under this correlation id.');
  }
}
