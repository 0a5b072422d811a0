/** Another program as a stream: what is written goes to its stdin, and what is read comes from its stdout. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { Duplex } from 'node:stream';
import { AllorError, type ErrorCode } from '../errors';
import { failedWith, reasonOf } from './errno';
import { atEndOfRun } from './programs-running';
import type { Task } from './task';

const MOST_SAID_CHARACTERS = 1000;

export interface Invocation {
  readonly program: string;
  readonly args: readonly string[];
  /** Variables of the environment that the program must not see. */
  readonly hiddenVariables?: RegExp;
  /** What the program says on stderr when it has failed, although it exits 0. */
  readonly failsBySaying?: RegExp;
}

/**
 * The readable side ends only once the program has read all its input and has exited 0. If it exits otherwise,
 * the stream fails with a plain Error that has the program's own words. If it cannot start or is killed, which
 * says nothing about its input, the stream fails with an AllorError. Destroying the stream kills the program.
 */
export class ProgramStream extends Duplex {
  /** As zlib's streams count it. */
  bytesWritten = 0;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly exited: Promise<unknown>;
  private said = '';
  private hasAllInput = false;

  /** @param subject With `code`, what an AllorError is about. */
  constructor(
    private readonly invocation: Invocation,
    private readonly subject: string,
    private readonly code: ErrorCode,
    task: Task,
  ) {
    super();
    const { program, args, hiddenVariables } = invocation;
    const visible = Object.entries(process.env).filter(
      ([name]) => !name.startsWith('ALLOR_') && !hiddenVariables?.test(name),
    );
    const child = spawn(program, args, {
      env: { ...Object.fromEntries(visible), LC_ALL: 'C' },
      windowsHide: true,
    });
    this.child = child;
    this.exited = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
    child.on('error', (error) => this.destroy(this.cannotStart(error)));
    // Without descriptors to spare, a child has no streams either.
    if (child.pid === undefined) return;
    child.on('close', (status, signal) => this.judge(status, signal));
    // A write fails only because the program has ended, and how it ended tells more.
    child.stdin.on('error', () => {});
    child.stdout.on('error', (error) => this.destroy(this.failure(`cannot read from ${program}`, error)));
    child.stdout.on('data', (chunk) => this.push(chunk) || child.stdout.pause());
    child.stderr.on('error', () => {});
    child.stderr.setEncoding('utf8').on('data', (text) => {
      this.said = (this.said + text).slice(0, MOST_SAID_CHARACTERS);
    });
    const forget = atEndOfRun(task, () => {
      this.destroy();
      return this.exited;
    });
    void this.exited.then(forget);
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.bytesWritten += chunk.length;
    if (this.child.pid !== undefined) this.child.stdin.write(chunk, (error) => error || done());
  }

  override _final(done: () => void): void {
    this.hasAllInput = true;
    if (this.child.pid !== undefined) this.child.stdin.end(done);
  }

  override _read(): void {
    if (this.child.pid !== undefined) this.child.stdout.resume();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    const { child } = this;
    if (child.pid !== undefined) child.kill('SIGKILL');
    for (const stream of child.stdio ?? []) stream?.destroy();
    done(error);
  }

  private judge(status: number | null, signal: NodeJS.Signals | null): void {
    const { program, failsBySaying } = this.invocation;
    const words = this.said.trim().split(/\s*\n/)[0].replace(/\s+/g, ' ');
    if (signal) this.destroy(this.failure(`${program} was killed by ${signal}`));
    else if (status !== 0 || failsBySaying?.test(this.said))
      this.destroy(new Error(words || `${program} exited with status ${status}`));
    else if (!this.hasAllInput) this.destroy(new Error(`${program} ended before its input did`));
    else this.push(null);
  }

  private cannotStart(error: Error): AllorError {
    const { program } = this.invocation;
    if (!failedWith(error, 'ENOENT')) return this.failure(`cannot run ${program}`, error);
    return new AllorError(
      'UNSUPPORTED',
      this.subject,
      `it needs the program ${program}, which is not on the PATH; install it`,
    );
  }

  private failure(problem: string, cause?: Error): AllorError {
    return new AllorError(this.code, this.subject, cause ? `${problem}: ${reasonOf(cause)}` : problem);
  }
}
