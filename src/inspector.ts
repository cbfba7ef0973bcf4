export { inspector, type InspectorOptions } from './web/inspector/router.js';
