/** Composes plain-text mail with nodemailer, and sends it by SMTP or through sendmail. */
import { AllorError } from '../../../errors';
import type { DestinationConfig } from '../../config/types';
import { runProgram } from '../run-program';
import type { Payload, Transport } from '../transport';
import { findSendmail, type Mailbox, NO_MAILER, recipientsOf, senderOf, smtpUrlOf } from './settings';
import { sendBySmtp } from './smtp';

export const MAIL_INTERVAL_MS = 60_000;
/** The length of one encoded word, which keeps a header's lines within RFC 2047's 76 characters. */
const WORD_LENGTH = 52;

export function mailSender(name: string, config: DestinationConfig, folder: string): Transport['send'] {
  const from = senderOf(config);
  const to = recipientsOf(config);
  const url = smtpUrlOf(config);
  // The envelope is always given, since nodemailer would drop a bare name such as `root` from one that it makes.
  if (url)
    return async (payload, signal) =>
      sendBySmtp(url, { from: from.address, to }, await compose(payload, from, to), signal);
  const sendmail = findSendmail();
  if (!sendmail) throw new AllorError('USAGE', name, NO_MAILER);
  // Without -i, a line of one dot would end the mail.
  const words = [sendmail, '-i', '-f', from.address, ...to];
  return async (payload, signal) => {
    const mail = await compose(payload, from, to);
    return runProgram(words, mail.toString().replaceAll('\r\n', '\n'), folder, signal);
  };
}

function compose({ subject, content }: Payload, from: Mailbox, to: string[]): Promise<Buffer> {
  const MailComposer: typeof import('nodemailer/lib/mail-composer').default = require('nodemailer/lib/mail-composer');
  const { encodeWord }: typeof import('nodemailer/lib/mime-funcs') = require('nodemailer/lib/mime-funcs');
  const { text = '', hasLogText = false } = subject ?? {};
  // nodemailer leaves ASCII as it is, so log text that looks like an encoded word would be decoded by the reader.
  const encoded = { prepared: true, foldLines: true, value: encodeWord(text, 'Q', WORD_LENGTH) };
  const headers = {
    Subject: hasLogText ? encoded : text,
    // RFC 3834: it asks for no out-of-office reply.
    'Auto-Submitted': 'auto-generated',
  };
  // As text, a bare name would be read as a display name without an address.
  const recipients = to.map((address) => ({ name: '', address }));
  return new MailComposer({ from, to: recipients, headers, text: `${content}\n`.replaceAll('\n', '\r\n') })
    .compile()
    .build();
}
