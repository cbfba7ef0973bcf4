export { clsHookedStorage } from './web/cls-hooked.js';
