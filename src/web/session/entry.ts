import type { Host } from '../host.js';
import type { Backend } from './backend.js';
import { Generation } from './generation.js';
import { revisionOf, type StoredBeans } from './record.js';
import { Turns } from './turns.js';

/** What this process knows of one session in an external store, for as long as some request is using it. */
export class Entry {
  /** The newest stored state that has been seen. A request's own copy may be older. */
  stored: unknown;
  /** The session has been destroyed, and nothing may write it again. */
  dead = false;
  #pins = 0;
  #queue: Promise<unknown> | undefined;
  #turns: Turns | undefined;
  #generations: Map<Host, Generation> | undefined;

  constructor(
    readonly id: string,
    private readonly backend: Backend,
    private readonly forget: (entry: Entry) => void,
  ) {}

  pin(): this {
    this.#pins++;
    return this;
  }

  readonly unpin = (): void => {
    if (--this.#pins === 0) this.forget(this);
  };

  observe(stored: unknown): void {
    if (!(revisionOf(stored) < revisionOf(this.stored))) this.stored = stored;
  }

  get generations(): Generation[] {
    return [...(this.#generations?.values() ?? [])];
  }

  /** The live beans, made anew if the store has moved on without them. Requests that have the old ones keep them. */
  generationFor(host: Host): Generation {
    let generation = this.#generations?.get(host);
    if (!generation || !generation.catchUp(this.stored)) {
      (this.#generations ??= new Map()).set(host, (generation = new Generation(host, this.stored)));
    }
    return generation;
  }

  /** Takes over the live beans of the session that this one replaces. */
  inherit(generation: Generation, stored: StoredBeans): void {
    this.stored = stored;
    this.#generations = new Map([[generation.host, generation]]);
    generation.restart(stored);
  }

  /** New requests start from what is stored. */
  discard(generation: Generation): void {
    if (this.#generations?.get(generation.host) === generation) this.#generations.delete(generation.host);
  }

  /** Runs the writes to this session one after another. */
  enqueue<T>(write: () => Promise<T>): Promise<T> {
    this.pin();
    const done = this.#queue ? this.#queue.then(write) : write();
    const queue = (this.#queue = done.catch(() => undefined));
    void queue.then(() => {
      if (this.#queue === queue) this.#queue = undefined;
      this.unpin();
    });
    return done;
  }

  get hasTurn(): boolean {
    return this.#turns?.isHeld ?? false;
  }

  /** Undefined for a store that has no leases. */
  joinTurn(): Promise<() => void> | undefined {
    if (!this.backend.acquire) return undefined;
    this.#turns ??= new Turns(async () => {
      const lease = await this.backend.acquire!(this.id);
      if (lease.current) this.observe(lease.current.stored);
      else this.dead = true;
      // Behind the writes that were queued while it was held.
      return { ...lease, release: () => this.enqueue(lease.release) };
    });
    return this.#turns.join();
  }
}
