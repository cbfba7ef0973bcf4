import { once } from 'node:events';
import { createShop } from './app.js';

const { server } = await createShop();
await once(server.listen(Number(process.env.PORT || 3000), '127.0.0.1'), 'listening');
console.log(`The shop is open at http://127.0.0.1:${server.address().port}`);
