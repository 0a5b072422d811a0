/** Passes values one at a time from a producer to a consumer. Each `give` waits until its value has been used. */
export class Handover<T> {
  private offer: { value: T; used: () => void } | undefined;
  private hasEnded = false;
  private wake = (): void => {};

  give(value: T, used: () => void): void {
    this.offer = { value, used };
    this.wake();
  }

  end(): void {
    this.hasEnded = true;
    this.wake();
  }

  async *take(): AsyncGenerator<T, void> {
    for (;;) {
      if (!this.offer && !this.hasEnded) await new Promise<void>((resolve) => (this.wake = resolve));
      const { offer } = this;
      if (!offer) return;
      this.offer = undefined;
      yield offer.value;
      offer.used();
    }
  }
}
