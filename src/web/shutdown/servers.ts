import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** How long an idle keep-alive socket may still bring a request that its client had already sent. */
const IDLE_GRACE = 100;
/** The same, once a request has come that way. Where some clients are busy, others are about to send. */
const BUSY_GRACE = 500;
/** How long new connections may keep the server listening. */
const LONGEST_ACCEPTING = 1000;

interface Watch {
  readonly sockets: Set<Socket>;
  /** The roots that serve through the server. It stops when the last of them does. */
  readonly users: Set<Servers>;
}

const watches = new WeakMap<Server, Watch>();

function track({ sockets }: Watch, socket: Socket): void {
  if (!sockets.has(socket) && !socket.destroyed) sockets.add(socket.once('close', () => sockets.delete(socket)));
}

/** The connections that a server had before we knew of it. Node lists them only under a symbol of its own. */
function earlierSockets(server: Server): Socket[] {
  const key = Object.getOwnPropertySymbols(server).find(({ description }) => description === 'http.server.connections');
  const list = key && (Reflect.get(server, key) as { all?(): { socket?: Socket }[] } | undefined);
  return list?.all?.().flatMap(({ socket }) => socket ?? []) ?? [];
}

/** Closing a server resets the connections that the system has queued for it. Node accepts one in each turn. */
async function acceptQueued(servers: readonly Server[]): Promise<void> {
  const deadline = performance.now() + LONGEST_ACCEPTING;
  let isComing = true;
  const accepted = (): void => void (isComing = true);
  for (const server of servers) server.on('connection', accepted);
  // The current turn may be past its accepting.
  await nextTurn();
  while (isComing && performance.now() < deadline) {
    isComing = false;
    await nextTurn();
  }
  for (const server of servers) server.off('connection', accepted);
}

/** close() alone would also cut idle sockets now, with whatever request is on its way through them. */
function stopListening(server: Server): void {
  const { closeIdleConnections } = server;
  server.closeIdleConnections = () => undefined;
  try {
    server.close();
  } finally {
    server.closeIdleConnections = closeIdleConnections;
  }
}

function isHttp(socket: Socket): boolean {
  // Node takes the parser from a socket that has been upgraded.
  return (socket as { parser?: unknown }).parser !== null;
}

export function closeAfter(res: ServerResponse): void {
  if (!res.headersSent) res.setHeader('Connection', 'close');
}

/** The HTTP servers that one root serves through. */
export class Servers {
  readonly #servers = new Set<Server>();
  #last: Server | undefined;
  #stopping = false;
  /** Until when an idle socket is left open. */
  #graceEnds = 0;

  attach(server: Server): Watch {
    let watch = watches.get(server);
    if (!watch) {
      const fresh: Watch = (watch = { sockets: new Set(), users: new Set() });
      watches.set(server, fresh);
      for (const socket of earlierSockets(server)) track(fresh, socket);
      server.on('setSecureContext' in server ? 'secureConnection' : 'connection', (socket: Socket) =>
        track(fresh, socket),
      );
      server.on('close', () => fresh.users.forEach((user) => user.#forget(server)));
    }
    if (this.#servers.has(server)) return watch;
    watch.users.add(this);
    this.#servers.add(server);
    if (this.#stopping) this.#stop(server);
    return watch;
  }

  learn(req: IncomingMessage, res?: ServerResponse): void {
    if (this.#stopping && res) closeAfter(res);
    const server = (req.socket as { server?: Server } | undefined)?.server;
    if (server === this.#last || !(server instanceof NetServer)) return;
    this.#last = server;
    track(this.attach(server), req.socket);
  }

  #forget(server: Server): void {
    watches.get(server)!.users.delete(this);
    this.#servers.delete(server);
    if (this.#last === server) this.#last = undefined;
  }

  async stopAccepting(): Promise<void> {
    const listening = [...this.#servers].filter((server) => server.listening);
    if (listening.length > 0) await acceptQueued(listening);
    this.#stopping = true;
    this.#graceEnds = performance.now() + IDLE_GRACE;
    for (const server of this.#servers) this.#stop(server);
  }

  #stop(server: Server): void {
    const watch = watches.get(server)!;
    watch.users.delete(this);
    if (watch.users.size > 0) return;
    const onRequest = (req: IncomingMessage, res: ServerResponse): void => {
      this.#graceEnds = performance.now() + BUSY_GRACE;
      track(watch, req.socket);
      closeAfter(res);
    };
    server.prependListener('request', onRequest).once('close', () => server.off('request', onRequest));
    stopListening(server);
  }

  /** The servers that no root serves through any more. */
  get #stopped(): Server[] {
    return [...this.#servers].filter((server) => watches.get(server)!.users.size === 0);
  }

  #sockets(): Socket[] {
    return this.#stopped.flatMap((server) =>
      [...watches.get(server)!.sockets].filter((socket) => isHttp(socket) && !socket.destroyed),
    );
  }

  get hasConnections(): boolean {
    return this.#sockets().length > 0;
  }

  /** What had reached a socket by the time `asOf` must have been read, or the socket would pass for idle. */
  closeIdle(asOf: number): void {
    if (asOf < this.#graceEnds) return;
    const sockets = this.#sockets();
    // Browsers open sockets ahead of need. Node does not count those as idle.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    // Node does count a response as idle that has been ended and not yet sent.
    if (sockets.some((socket) => socket.writableLength > 0)) return;
    for (const server of this.#stopped) server.closeIdleConnections?.();
  }

  cut(): void {
    for (const server of this.#stopped) server.closeAllConnections?.();
  }
}
