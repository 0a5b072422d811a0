/** The state of the panel of top values. */
import type { Client } from './client';
import type { TopValues, View } from './protocol';
import { withoutTerm } from './terms';

export class TopValuesState {
  /** Undefined while the panel is closed. */
  field: string | undefined;
  values: TopValues | undefined;
  /** The test that a click on a value has put into the search. It is left out here, so that the other values stay. */
  picked: string | undefined;
  /** Of the request whose answers are wanted. */
  serial = 0;
  private lastRequest: string | undefined;

  constructor(private readonly client: Client) {}

  /** Asks the server to count, unless it is counting the same already. */
  update(view: View, floor: number, serial: number): void {
    const search = withoutTerm(view.search ?? '', this.picked);
    const request = { top: this.field ?? null, view: { ...view, search }, floor };
    if (search === view.search?.trim()) this.picked = undefined;
    const written = this.field && JSON.stringify(request);
    if (written === this.lastRequest) return;
    this.lastRequest = written;
    this.values = undefined;
    this.serial = serial;
    this.client.send({ ...request, serial });
  }

  /** The server has lost the request. */
  forget(): void {
    this.lastRequest = undefined;
  }
}
