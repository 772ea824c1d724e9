import { InputError } from '#input';

/** Restates a failure to listen as one line that says which variable to change. */
export function toListenError(error: unknown, kind: 'HTTP' | 'MLLP', host: string, port: number): unknown {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return new InputError(`port ${port} on ${host} is in use; set DRAGOMAN_${kind}_PORT to a free one`);
    case 'EACCES':
      return new InputError(`this user may not listen on port ${port}; set DRAGOMAN_${kind}_PORT to 1024 or above`);
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return new InputError(`DRAGOMAN_${kind}_HOST is not an address of this machine`);
    default:
      return error;
  }
}
