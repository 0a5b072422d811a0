import { Text, type TextSetup } from '../input/text';
import type { Task } from '../system/task';
import type { Engine } from './engine';
import { LineScanner } from './line-scanner';
import type { LogLines } from './logs/log-lines';
import { attachLog, type LogInput, type LogPlan } from './logs/open-log';
import type { Scanner } from './scanner';

/** An input that is read as a log, at each level from its blocks to its units. */
export interface LogScanners {
  readonly text: Text;
  readonly scanner: LineScanner;
  readonly log: LogLines;
  /** The scanner of records, or of lines if the plan has no records. */
  readonly units: Scanner;
}

export interface UnitsSetup extends LogInput {
  readonly engine: Engine;
  readonly task: Task;
  readonly blockBytes?: number;
}

/**
 * Reads nothing yet. For an input that is there whole, call `log.learnTop()` next, as `openLog` does. `@source` in
 * a test is the input's name.
 */
export function openUnits(input: TextSetup, plan: LogPlan, setup: UnitsSetup): LogScanners {
  const { engine, task, blockBytes } = setup;
  const text = new Text(input, engine.kernel, task, blockBytes);
  const scanner = new LineScanner(text, engine);
  const units = attachLog(scanner, plan, { source: input.name, ...setup });
  return { text, scanner, log: scanner.log as LogLines, units };
}
