// Separate from `#events`, so that a command that only publishes does not load Nest.
import { applyDecorators, Catch, Controller, type RpcExceptionFilter, UseFilters } from '@nestjs/common';
import { type Observable, throwError } from 'rxjs';

/** Nest's own filter would replace every error with "Internal server error". */
@Catch()
class RethrowErrorFilter implements RpcExceptionFilter<unknown> {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/** Marks a controller whose `@EventPattern` methods handle events, on either transport. */
export function EventHandlers(): ClassDecorator {
  return applyDecorators(Controller(), UseFilters(new RethrowErrorFilter()));
}
