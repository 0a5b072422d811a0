/** Hands one mail to an SMTP server, on a connection of its own. */
import { promisify } from 'node:util';
import type { SMTPConnectionOptions } from 'nodemailer/lib/smtp-connection';
import { within } from '../../waiting';
import { describeNetworkError } from '../network-errors';
import { bareHost, isInRange } from '../proxies';
import { redactor } from '../redact';
import { DELIVERED, type Failure, type Outcome } from '../transport';

const TIMEOUT_MS = 30_000;
const PORTS = { plain: 25, submission: 587, tls: 465 };
/** The recipients who did get the mail get it again with each retry. */
const PARTIAL_RETRY = { afterMs: 60_000, maxRetries: 5 };

export interface Envelope {
  readonly from: string;
  readonly to: string[];
}

type SmtpOptions = SMTPConnectionOptions & { auth?: { user?: string; pass?: string } };

/** The URL's query may hold nodemailer's options, but none that would let a password travel in the clear. */
export function smtpOptionsOf(url: string): SmtpOptions {
  const { parseConnectionUrl }: typeof import('nodemailer/lib/shared') = require('nodemailer/lib/shared');
  const given = parseConnectionUrl(url) as SmtpOptions;
  const host = bareHost(given.host ?? '');
  const isLoopback = host === 'localhost' || isInRange(host, '127.0.0.0', '8') || isInRange(host, '::1');
  const port = given.port ?? (given.secure ? PORTS.tls : given.auth ? PORTS.submission : PORTS.plain);
  const options = { ...given, host, port, logger: false };
  if (given.auth && !isLoopback)
    return { ...options, requireTLS: true, ignoreTLS: false, opportunisticTLS: false };
  return options;
}

export async function sendBySmtp(
  url: string,
  envelope: Envelope,
  mail: Buffer,
  abandoned: AbortSignal,
): Promise<Outcome> {
  const options = smtpOptionsOf(url);
  let failure: Failure;
  try {
    const [refusal, ...others] = await within(TIMEOUT_MS, abandoned, (signal) =>
      converse(options, envelope, mail, signal),
    );
    if (!refusal) return DELIVERED;
    const failures = [refusal, ...others].map(failureOf);
    const worst = failures.find(({ verdict }) => verdict === 'retry') ?? failures[0];
    failure = { ...worst, ...PARTIAL_RETRY, problem: `not every recipient got it: ${worst.problem}` };
  } catch (error) {
    failure = failureOf(error);
  }
  const problem = redactor({ secret: options.auth?.pass })(failure.problem);
  return { ...failure, problem: `${options.host}:${options.port}: ${problem}` };
}

/** Gives the errors for the recipients that the server refused while it accepted others. */
async function converse(
  options: SmtpOptions,
  envelope: Envelope,
  mail: Buffer,
  signal: AbortSignal,
): Promise<Error[]> {
  const SmtpConnection: typeof import('nodemailer/lib/smtp-connection').default = require('nodemailer/lib/smtp-connection');
  const connection = new SmtpConnection(options);
  const broken = new Promise<never>((_, reject) => {
    connection.on('error', reject).on('end', () => reject(new Error('the server closed the connection')));
    signal.addEventListener('abort', () => reject(signal.reason));
  });
  const steps = async (): Promise<Error[]> => {
    await promisify(connection.connect.bind(connection))();
    if (options.auth && connection.allowsAuth)
      await promisify(connection.login.bind(connection))(options.auth);
    const sent = await promisify(connection.send.bind(connection))({ ...envelope }, mail);
    connection.quit();
    return sent.rejectedErrors ?? [];
  };
  try {
    return await Promise.race([steps(), broken]);
  } finally {
    connection.close();
  }
}

/** Only a 5xx reply to the login, the addresses or the mail itself is final. */
function failureOf(error: unknown): Failure {
  const { code, responseCode: status } = Object(error);
  const problem = describeNetworkError(error);
  if (!(status >= 500) || !['EAUTH', 'EENVELOPE', 'EMESSAGE'].includes(code))
    return { verdict: 'retry', problem };
  return { verdict: code === 'EMESSAGE' ? 'refused' : 'denied', problem, status };
}
