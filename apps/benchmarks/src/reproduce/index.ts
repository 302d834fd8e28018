export { type Case, type CaseFile, fixturePaths, type Json, readCaseFile } from './case-file.js';
export { main } from './main.js';
export { type CaseResult, type Check, reproduce, type RunOptions } from './run.js';
