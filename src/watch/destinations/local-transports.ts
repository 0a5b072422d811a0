/** The ways of sending that need no network: a command, a plugin, and a dry run. */
import { reasonOf } from '../../system/errno';
import { printableLines } from '../formats/terminal';
import type { Delivery } from '../types';
import { TimeUp, within } from '../waiting';
import { redactor } from './redact';
import { PROGRAM_TIMEOUT_MS, runProgram } from './run-program';
import { DELIVERED, type Transport } from './transport';

export function execSender(command: string, folder: string): Transport['send'] {
  return ({ content }, signal) => runProgram(command, `${content}\n`, folder, signal);
}

export function pluginSender(
  deliver: (batch: Delivery) => Promise<void> | void,
  target: string,
): Transport['send'] {
  return async ({ content }, signal) => {
    try {
      await within(PROGRAM_TIMEOUT_MS, signal, async () => deliver(JSON.parse(content)));
      return DELIVERED;
    } catch (error) {
      if (error instanceof TimeUp) return { verdict: 'retry', problem: error.message };
      const url = URL.canParse(target) ? new URL(target) : undefined;
      return { verdict: 'refused', problem: `the plugin threw: ${redactor({})(reasonOf(error), url)}` };
    }
  };
}

/** Prints each message instead, unsigned. */
export function dryRunSender(name: string, print: (text: string) => void): Transport['send'] {
  return async ({ subject, content }) => {
    print(dryRunText(name, subject ? `Subject: ${subject.text}\n${content}` : content));
    return DELIVERED;
  };
}

export function dryRunText(name: string, content: string): string {
  return `would send to ${name}: ${printableLines(content.trimEnd())}\n`;
}
