import { createServer } from 'node:http';
import { join } from 'node:path';
import express from 'express';
import { springContext } from 'express-spring-context';
import { serveOrderFeed } from './feed.js';
import { sessionOptions } from './sessions.js';

const here = import.meta.dirname;
const baseDir = join(here, '..');

/** A handler that calls a method of a bean from the request's own context. */
function call(bean, method = 'doFilter') {
  return (req, res, next) => req.getBean(bean)[method](req, res, next);
}

/**
 * Starts the contexts, and returns a server that is not yet listening.
 *
 * @param {import('express-spring-context').SpringContextOptions} [options]
 */
export async function createShop(options) {
  const session = await sessionOptions({ baseDir, ...options });
  const root = springContext('config/applicationContext.xml', { baseDir, session, ...options });

  const shop = root.dispatcherServlet('shop');
  shop.use(call('storefrontFilter'));
  shop.get('/', call('catalogueController', 'list'));
  shop.get('/cart', call('cartController', 'show'));
  shop.post('/cart/add', call('cartController', 'add'));
  shop.post('/cart/update', call('cartController', 'update'));
  shop.get('/checkout', call('checkoutController', 'form'));
  shop.post('/checkout', call('checkoutController', 'submit'));
  shop.get('/thanks', call('checkoutController', 'thanks'));

  const admin = root.dispatcherServlet('admin');
  admin.get('/login', call('loginController', 'form'));
  admin.post('/login', call('loginController', 'login'));
  admin.use(call('adminGuard'));
  admin.get('/', call('dashboardController', 'show'));
  admin.post('/logout', call('loginController', 'logout'));

  const app = express();
  app.set('view engine', 'ejs');
  app.set('views', join(here, 'views'));
  app.use(express.static(join(here, 'public')));
  app.use(root, call('viewHelpers'), express.urlencoded({ extended: false }));
  app.use('/admin', admin);
  app.use(shop);
  app.use(call('errorPages', 'notFound'));
  app.use((error, req, res, next) => root.context.getBean('errorPages').failed(error, req, res, next));

  const server = root.attach(createServer(app));
  serveOrderFeed(server, admin);
  await root.ready;
  return { root, server };
}
