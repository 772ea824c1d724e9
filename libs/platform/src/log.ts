import pino from 'pino';
import { getErrorMessage } from '#input';
import { getCorrelationId } from './correlation.js';

type Fields = Record<string, unknown>;
export type LogDestination = { write(line: string): unknown };

/** JSON lines on standard error. Pass an error as the field `error`. */
export class Log {
  private constructor(private readonly logger: pino.Logger) {}

  static create(level: string, destination: LogDestination = process.stderr): Log {
    const options: pino.LoggerOptions = {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      mixin: () => ({ correlationId: getCorrelationId() }),
      // A database error carries its query's parameters, which may be patient data, so only the message is kept.
      serializers: {
        error: (error: unknown) => (level === 'debug' && (error as Error)?.stack) || getErrorMessage(error),
      },
    };
    return new Log(pino(options, destination));
  }

  child(fields: Fields): Log {
    return new Log(this.logger.child(fields));
  }

  debug(message: string, fields: Fields = {}): void {
    this.logger.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.logger.info(fields, message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.logger.warn(fields, message);
  }

  error(message: string, fields: Fields = {}): void {
    this.logger.error(fields, message);
  }
}
