export { readModel, type ReadModelOptions, readSignal, readVariables } from './read.js';
export { checkOutput, writeModel, type WriteOptions, writeVariables, writeWhole } from './write.js';
