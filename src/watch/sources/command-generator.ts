/**
 * `commandsFrom`: a command, the generator, that prints the commands to run, one a line. It runs again whenever
 * one of them ends. Of the commands that it then prints, those that still run are left alone and the others are
 * started. A command that it no longer prints is stopped.
 */
import { reasonOf } from '../../system/errno';
import { runSubprocess } from '../subprocess';
import { Condition } from '../waiting';
import { Command, withBackoff } from './command';
import type { Context } from './context';
import { Input } from './input';
import type { Outage } from './outage';
import type { SourcePlan } from './plan';

const AGAIN = 'running commandsFrom again';

export class CommandGenerator extends Input {
  readonly isFile = false;
  /** What it printed last, by text. A line that it printed twice runs twice, so the key counts repeats too. */
  private commands = new Map<string, Command>();
  private readonly running = new Set<Command>();
  private readonly ended = new Condition();
  /** How many commands there have been. Each keeps its number, which is part of its name. */
  private count = 0;

  constructor(plan: SourcePlan, context: Context) {
    super(plan.name, plan, context);
  }

  override get isOpen(): boolean {
    return this.count > 0 || this.outage.problem !== undefined;
  }

  override get parts(): Input[] {
    return [...this.commands.values()];
  }

  override get outages(): Outage[] {
    return [this, ...this.parts].map(({ outage }) => outage);
  }

  override stop(): void {
    super.stop();
    for (const command of this.parts) command.stop();
    this.ended.notifyAll();
  }

  override halt(): void {
    for (const command of this.running) command.halt();
    super.halt();
  }

  protected async read(): Promise<number | undefined> {
    if (this.context.settings.once) return this.runToEnd();
    await this.context.caughtUp;
    await withBackoff(this.stopping.signal, () => this.attempt());
    while (this.running.size > 0) await this.ended.wait();
    return undefined;
  }

  /** With `restart: false`, resolves to the highest status. */
  private async runToEnd(): Promise<number | undefined> {
    await this.generate().catch((error) => this.giveUp(error));
    const { parts } = this;
    for (const command of parts) command.joinMerge();
    this.leaveMerge();
    await Promise.all(parts.map((command) => command.run()));
    this.hasFailed ||= parts.some(({ hasFailed }) => hasFailed);
    if (this.plan.config.restart !== false || this.stopping.signal.aborted) return undefined;
    return Math.max(...[this, ...parts].map(({ exitStatus = 0 }) => exitStatus));
  }

  /** Resolves when the generator has to run again. */
  private async attempt(): Promise<void> {
    const { signal } = this.stopping;
    try {
      await this.generate();
      if (this.commands.size === 0) throw new Error('it printed no command');
    } catch (error) {
      if (!signal.aborted) this.noteProblem(`${reasonOf(error)}; starting it again`);
      return;
    }
    this.outage.end();
    const commands = [...this.commands.values()];
    for (const command of commands) if (!signal.aborted && !this.running.has(command)) this.launch(command);
    while (!signal.aborted && commands.every((command) => this.running.has(command))) await this.ended.wait();
  }

  private async launch(command: Command): Promise<void> {
    this.running.add(command);
    await command.attempt(AGAIN);
    this.running.delete(command);
    if (!this.parts.includes(command)) this.bytes += command.bytes;
    this.ended.notifyAll();
  }

  private async generate(): Promise<void> {
    const { signal } = this.stopping;
    const chunks: Buffer[] = [];
    const read = async (bytes: AsyncIterable<Buffer>, isStdout: boolean): Promise<void> => {
      for await (const chunk of bytes) if (isStdout) chunks.push(chunk);
    };
    const { folder, config } = this.plan;
    const status = await runSubprocess(config.commandsFrom ?? '', { folder, signal, read });
    if (signal.aborted) return;
    this.exitStatus = status === 0 ? undefined : status;
    if (status !== 0) throw new Error(`it ended with status ${status}`);
    const lines = Buffer.concat(chunks)
      .toString()
      .split('\n')
      .filter((line) => line.trim());
    // A pipeline whose first command fails prints nothing and still succeeds. What runs must outlast that.
    if (lines.length === 0 && this.running.size > 0) throw new Error('it printed no command');
    this.replaceCommands(lines);
  }

  private replaceCommands(lines: readonly string[]): void {
    const wanted = new Map<string, Command>();
    for (const line of lines) {
      let key = line;
      while (wanted.has(key)) key += '\n';
      const known = this.commands.get(key);
      wanted.set(
        key,
        known ?? new Command(`${this.label}-${++this.count}`, line, this.plan, this.context, Date.now()),
      );
    }
    // A line that differs each time, such as one with `--since=NOW`, must not reset how long it has been failing.
    const added = [...wanted].flatMap(([key, command]) => (this.commands.has(key) ? [] : command));
    for (const [key, command] of this.commands) {
      if (wanted.has(key)) continue;
      if (command.outage.failure) added.shift()?.succeed(command);
      command.stop();
      if (!this.running.has(command)) this.bytes += command.bytes;
    }
    this.commands = wanted;
  }
}
