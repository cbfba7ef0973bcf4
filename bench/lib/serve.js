/** Listens on a free loopback port, tells the harness which, and ends with the harness. */
export function serve(app) {
  const server = app.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));
  process.once('disconnect', () => process.exit());
}
