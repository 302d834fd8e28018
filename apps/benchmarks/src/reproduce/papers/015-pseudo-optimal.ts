export { limitedH2Cases as adapter } from '../limited-h2-cases.js';
