import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { createShop, createShopFromWebXml } from './app.js';

const { values } = parseArgs({ options: { 'web-xml': { type: 'boolean' } } });
const { server } = await (values['web-xml'] ? createShopFromWebXml() : createShop());
await once(server.listen(Number(process.env.PORT || 3000), '127.0.0.1'), 'listening');
console.log(`The shop is open at http://127.0.0.1:${server.address().port}`);
