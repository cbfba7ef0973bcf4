import { describeShop } from './contract/index.js';

describeShop('start');
