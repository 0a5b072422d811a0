/**
 * A job object of Windows, through the optional package koffi. What a process in a job starts is in the job too,
 * and Windows ends them all when the job's last handle is closed, as it is when this process is killed. Node has
 * such a job for its children, but lets their children leave it, and with `cmd /c` those do the work.
 */

const SIGNATURES = {
  create: 'intptr_t __stdcall CreateJobObjectW(void *, void *)',
  setLimits: 'int __stdcall SetInformationJobObject(intptr_t, int, void *, uint32_t)',
  openProcess: 'intptr_t __stdcall OpenProcess(uint32_t, int, uint32_t)',
  assign: 'int __stdcall AssignProcessToJobObject(intptr_t, intptr_t)',
  terminate: 'int __stdcall TerminateJobObject(intptr_t, uint32_t)',
  close: 'int __stdcall CloseHandle(intptr_t)',
};

/** Each returns 0 if it fails. */
type Calls = Record<keyof typeof SIGNATURES, (...values: unknown[]) => number>;

/** JOBOBJECT_EXTENDED_LIMIT_INFORMATION, as 64-bit Windows lays it out. */
const LIMITS = { informationClass: 9, bytes: 144, flagsAt: 16 };
const KILL_ON_JOB_CLOSE = 0x2000;
const PROCESS_SET_QUOTA_AND_TERMINATE = 0x0101;
/** The status that a Unix shell gives after SIGTERM. */
const TERMINATED = 143;

let loaded: Calls | null | undefined;

export class Job {
  private isReleased = false;

  private constructor(
    private readonly calls: Calls,
    private readonly handle: number,
  ) {}

  /** Undefined without koffi. */
  static create(): Job | undefined {
    if (loaded === undefined) loaded = loadCalls();
    const handle = loaded?.create(null, null);
    if (!loaded || !handle) return undefined;
    const job = new Job(loaded, handle);
    if (job.setFlags(KILL_ON_JOB_CLOSE)) return job;
    job.release();
    return undefined;
  }

  /** Returns whether it worked. It does not for a process that has ended already. */
  add(pid: number): boolean {
    const process = this.calls.openProcess(PROCESS_SET_QUOTA_AND_TERMINATE, 0, pid);
    if (!process) return false;
    const isAdded = this.calls.assign(this.handle, process) !== 0;
    this.calls.close(process);
    return isAdded;
  }

  terminate(): void {
    if (!this.isReleased) this.calls.terminate(this.handle, TERMINATED);
  }

  /** Closes the job without ending its processes. */
  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    this.setFlags(0);
    this.calls.close(this.handle);
  }

  private setFlags(flags: number): boolean {
    const limits = Buffer.alloc(LIMITS.bytes);
    limits.writeUInt32LE(flags, LIMITS.flagsAt);
    return this.calls.setLimits(this.handle, LIMITS.informationClass, limits, limits.length) !== 0;
  }
}

function loadCalls(): Calls | null {
  if (!process.arch.endsWith('64')) return null;
  try {
    const kernel = (require('koffi') as typeof import('koffi')).load('kernel32.dll');
    const bound = Object.entries(SIGNATURES).map(([name, signature]) => [name, kernel.func(signature)]);
    return Object.fromEntries(bound);
  } catch {
    return null;
  }
}
