export { readModel, type ReadModelOptions, readVariables } from './read.js';
