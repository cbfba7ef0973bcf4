// A cart in the session: as a plain field under express-session alone, or as our session bean.
import { RedisStore } from 'connect-redis';
import express from 'express';
import session from 'express-session';
import { createClient } from 'redis';
import { scratch } from '../lib/harness.js';
import { serve } from '../lib/serve.js';

const [who, redisPort] = process.argv.slice(2);
const client = redisPort && (await createClient({ socket: { host: '127.0.0.1', port: Number(redisPort) } }).connect());
const app = express();
let cartOf;

class Cart {
  items = [
    { sku: 'tea', count: 2 },
    { sku: 'cup', count: 1 },
    { sku: 'pot', count: 1 },
  ];
  changes = 0;
}

if (who === 'ours') {
  const { springContext } = await import('../../dist/index.js');
  const { redisSessionStore } = await import('../../dist/redis.js');
  const baseDir = scratch({ 'beans.xml': '<beans><bean id="cart" class="Cart" scope="session"/></beans>' });
  const root = springContext('beans.xml', {
    baseDir,
    classes: { Cart },
    session: { secret: 'bench', store: client ? redisSessionStore(client) : undefined },
  });
  await root.ready;
  app.use(root);
  cartOf = (req) => req.getBean('cart');
} else {
  // On Redis both renew a 30-minute cookie, which is how a session there comes to expire when idle.
  const onRedis = client
    ? { store: new RedisStore({ client }), rolling: true, cookie: { maxAge: 30 * 60_000 } }
    : { store: new session.MemoryStore() };
  // express-session warns of MemoryStore in production.
  console.warn = () => {};
  app.use(session({ secret: 'bench', resave: false, saveUninitialized: false, ...onRedis }));
  cartOf = (req) => (req.session.cart ??= new Cart());
}

app.get('/cart', (req, res) => res.json(cartOf(req)));
app.post('/cart', (req, res) => res.json(++cartOf(req).changes));
app.get('/other', (req, res) => res.json('no cart'));
process.on('message', () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
serve(app);
