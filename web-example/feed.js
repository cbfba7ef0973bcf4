import { WebSocketServer } from 'ws';

/** A page from another origin can open a websocket to this one, and the browser may send our cookie with it. */
function isOwnOrigin({ origin, req }) {
  return URL.canParse(origin) && new URL(origin).host === req.headers.host;
}

/**
 * Serves /admin/feed with the beans of the admin context.
 *
 * @param {import('node:http').Server} server
 * @param {import('express-spring-context').DispatcherServlet} admin
 */
export function serveOrderFeed(server, admin) {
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
      const binding = admin.bindWebSocket(socket, req);
      const run = (work) => binding.run(work).catch(fail);
      run(() => req.getBean('orderFeed').open(socket, req, run));
    }),
  );
}
