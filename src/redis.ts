export { redisSessionStore } from './web/redis/store.js';
export type { RedisSessionStoreOptions } from './web/redis/backend.js';
