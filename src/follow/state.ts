import { explain } from '../system/errno';
import type { Task } from '../system/task';
import { Checkpoints } from './checkpoints';
import { StateFile } from './state-file';
import { FORMAT, parseState, type SavedState, VERSION } from './state-format';

/** The checkpoints in the file of allor's `--state`. */
export class State extends Checkpoints {
  private constructor(
    private readonly file: StateFile,
    private readonly record: SavedState,
  ) {
    super(record.logs);
  }

  static async open(name: string, task: Task): Promise<State> {
    const file = await StateFile.open(name, task);
    try {
      const saved = file.read();
      const record = saved && parseState(name, saved.text, BigInt(Math.ceil(saved.savedMs)) * 1_000_000n);
      return new State(file, record ?? { format: FORMAT, version: VERSION, logs: {} });
    } catch (error) {
      file.close();
      throw explain(error, 'STATE', name);
    }
  }

  async save(): Promise<void> {
    if (!this.hasChanged) return;
    this.hasChanged = false;
    try {
      await this.file.save(this.record);
    } catch (error) {
      this.hasChanged = true;
      throw error;
    }
  }

  close(): void {
    this.file.close();
  }
}
