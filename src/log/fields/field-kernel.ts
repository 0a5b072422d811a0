import type { LogMemory } from '../memory';

/** The functions of `kernel/index.ts`. */
export interface FieldKernel {
  readLine(home: number, table: number, start: number, end: number): number;
  readObject(home: number, table: number, from: number, end: number): number;
  readPairs(home: number, table: number, from: number, end: number): number;
  glance(home: number, start: number, eol: number, name: number, length: number): number;
  nextPair(home: number, from: number, end: number, splitsLists: boolean): number;
  addKey(table: number, name: number, length: number): number;
  hasThree(from: number, end: number, three: number): number;
  dropKeys(table: number): void;
  decode(from: number, to: number, target: number): number;
}

export function loadFieldKernel(memory: LogMemory): FieldKernel {
  return memory.instantiate('fields') as FieldKernel;
}
