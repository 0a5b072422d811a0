/** The environment, with the one variable that no child process may get: it holds the mail password. */

export const SMTP_VARIABLE = 'ALLOR_WATCH_SMTP';

let withdrawn: string | undefined;

/**
 * Takes the variable out of this process's environment, so that not even a plugin's child inherits it. Only
 * the command does so: the library leaves its caller's environment alone.
 */
export function withdrawSmtpVariable(): void {
  withdrawn = process.env[SMTP_VARIABLE];
  delete process.env[SMTP_VARIABLE];
}

export function variable(name: string): string | undefined {
  return process.env[name] ?? (name === SMTP_VARIABLE ? withdrawn : undefined);
}

export function childEnvironment(env = process.env): NodeJS.ProcessEnv {
  return { ...env, [SMTP_VARIABLE]: undefined };
}
