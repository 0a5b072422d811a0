import { AllorError } from '../../errors';

/** A request that is not served, and the status that says why. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly problem: string,
    readonly headers: Readonly<Record<string, string>> = {},
    subject?: string,
  ) {
    super(subject === undefined ? problem : `${subject}: ${problem}`);
  }
}

/** Undefined for an error that is a fault of the server's. */
export function httpErrorOf(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (!(error instanceof AllorError) || error.code === 'ABORTED') return undefined;
  const { code, problem, subject } = error;
  if (code === 'CHANGED') return new HttpError(503, error.message, { 'Retry-After': '1' });
  return code === 'READ' ? new HttpError(500, error.message) : new HttpError(400, problem, {}, subject);
}
