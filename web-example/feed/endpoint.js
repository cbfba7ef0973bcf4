import { WebSocketServer } from 'ws';

/** A page from another origin can open a websocket to this one, and the browser may send our cookie with it. */
function isOwnOrigin({ origin, req }) {
  return URL.canParse(origin) && new URL(origin).host === req.headers.host;
}

/**
 * Serves /admin/feed, with an `orderFeed` bean for each connection.
 *
 * @param {import('node:http').Server} server
 * @param {import('express-spring-context').SpringContext | import('express-spring-context').WebApp} root
 */
export function serveOrderFeed(server, root) {
  const feed = new WebSocketServer({
    noServer: true,
    path: '/admin/feed',
    maxPayload: 1024,
    verifyClient: isOwnOrigin,
  });
  server.on('upgrade', (req, stream, head) =>
    feed.handleUpgrade(req, stream, head, (socket) => {
      const fail = (error) => {
        console.error(error);
        socket.close(1011);
      };
      socket.on('error', fail);
      const binding = root.bindWebSocket(socket, req);
      const run = (work) => binding.run(work).catch(fail);
      run(() => req.getBean('orderFeed').open(socket, req, run));
    }),
  );
}
