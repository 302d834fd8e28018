export { weightedCases as adapter } from '../weighted-cases.js';
