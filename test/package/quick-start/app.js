import express from 'express';
import { springContext } from 'express-spring-context';

const root = springContext('config/applicationContext.xml');
const app = express().use(root);
app.post('/cart/:item', (req, res) => res.json(req.getBean('checkout').add(req.params.item)));

await root.ready;
const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () => console.log(server.address()));
