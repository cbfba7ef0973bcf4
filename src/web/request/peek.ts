/**
 * Reads a property of a request or response. Express gives each a hidden class of its own, so a plain
 * read always misses the engine's cache and pays for updating it. This one uses no cache.
 */
export const peek = Reflect.get as <T extends object, Key extends keyof T>(object: T, key: Key) => T[Key];
