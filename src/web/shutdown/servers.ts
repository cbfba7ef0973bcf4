import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { Server as NetServer } from 'node:net';
import { WatchedServer, closeAfter } from './watched-server.js';

/** The HTTP servers that one root serves through. */
export class Servers {
  readonly #servers = new Set<WatchedServer>();
  #last: Server | undefined;
  #stopping = false;

  attach(server: Server): WatchedServer {
    const watched = WatchedServer.of(server);
    if (this.#servers.has(watched)) return watched;
    watched.users.add(this);
    this.#servers.add(watched);
    if (this.#stopping) this.#leave(watched);
    return watched;
  }

  learn(req: IncomingMessage, res?: ServerResponse): void {
    if (this.#stopping && res) closeAfter(res);
    const server = (req.socket as { server?: Server } | undefined)?.server;
    if (server === this.#last || !(server instanceof NetServer)) return;
    this.#last = server;
    this.attach(server).track(req.socket);
  }

  forget(watched: WatchedServer): void {
    this.#servers.delete(watched);
    this.#last = undefined;
  }

  async stopAccepting(): Promise<void> {
    await Promise.all([...this.#servers].map((watched) => watched.acceptQueued()));
    this.#stopping = true;
    for (const watched of this.#servers) this.#leave(watched);
  }

  #leave(watched: WatchedServer): void {
    watched.users.delete(this);
    if (watched.users.size === 0) watched.stop();
  }

  /** The servers that no root serves through any more. */
  get #stopped(): WatchedServer[] {
    return [...this.#servers].filter(({ users }) => users.size === 0);
  }

  get hasConnections(): boolean {
    return this.#stopped.some(({ openSockets }) => openSockets.length > 0);
  }

  closeIdle(asOf: number): void {
    for (const watched of this.#stopped) watched.closeIdle(asOf);
  }

  cut(): void {
    for (const watched of this.#stopped) watched.cut();
  }
}
