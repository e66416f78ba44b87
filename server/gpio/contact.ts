/** What a contact's level means, whether it is wired to the box or to a Livewire node. */
import type { ContactAction } from '../config/panel.js';

export interface ContactHandlers {
  /** `name` says which contact, for the log. */
  contact(action: Exclude<ContactAction, 'hold'>, name: string): void;
  hold(name: string, on: boolean): void;
}

export class Contact {
  #closed: boolean | undefined;

  constructor(
    private readonly name: string,
    private readonly action: ContactAction,
    private readonly handlers: ContactHandlers,
  ) {}

  /** A hold follows the level. Anything else acts on a closure, and one that is there at first sight is a stuck switch. */
  set(closed: boolean): void {
    const was = this.#closed;
    this.#closed = closed;
    if (this.action !== 'hold') return void (closed && was === false && this.handlers.contact(this.action, this.name));
    if (closed !== (was ?? false)) this.handlers.hold(this.name, closed);
  }

  /** It can no longer be read, and so holds nothing. */
  lose(): void {
    if (this.action === 'hold') this.set(false);
    this.#closed = undefined;
  }
}
