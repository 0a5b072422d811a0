/** Where a mail goes, and by which server. Nothing here loads nodemailer. */
import { accessSync, constants } from 'node:fs';
import { hostname } from 'node:os';
import { delimiter, resolve } from 'node:path';
import type { DestinationConfig } from '../../config/types';
import { SMTP_VARIABLE, variable } from '../../environment';

/** `name@host`, or a bare name such as `root`. sendmail would take a leading `-` for an option. */
const ADDRESS = /^(?!-)[^\s\p{Cc}<>()[\]\\,;:"@]+(?:@[^\s\p{Cc}<>()\\,;"@]+)?$/u;
const NAMED_ADDRESS = /^([^\p{Cc}<>]*)<([^<>]*)>$/u;

export const NO_MAILER = `it needs an SMTP URL in ${SMTP_VARIABLE}, or sendmail on the PATH`;

export interface Mailbox {
  readonly name: string;
  readonly address: string;
}

export function isAddress(text: string): boolean {
  return ADDRESS.test(text);
}

export function recipientsOf({ target = '' }: DestinationConfig): string[] {
  return target.split(',').map((address) => address.trim());
}

/** `from` is an address, or `Name <address>`. */
export function senderOf({ from = `allor-watch@${hostname()}` }: DestinationConfig): Mailbox {
  const [, name = '', address = from] = NAMED_ADDRESS.exec(from) ?? [];
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
}

/** Undefined if mail goes through sendmail. */
export function smtpUrlOf({ smtp }: DestinationConfig): string | undefined {
  return smtp ?? (variable(SMTP_VARIABLE) || undefined);
}

export function findSendmail(): string | undefined {
  const paths = (process.env.PATH ?? '').split(delimiter).map((folder) => resolve(folder, 'sendmail'));
  return paths.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}
