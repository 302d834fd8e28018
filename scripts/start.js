// `npm start -- ARGS` runs `mor ARGS`; with no arguments it reduces an example model.
import { join } from 'node:path';
import { root, run, setUp } from './workspace.js';

const example = ['reduce', 'example:penzl', '--method', 'bt', '--order', '20', '-o', 'example-reduced.mat'];
const args = process.argv.length > 2 ? process.argv.slice(2) : example;

setUp();
// npm moves to the package root; the user's paths are relative to where they typed the command.
run(process.execPath, [join(root, 'packages/cli/bin/mor.js'), ...args], {
  cwd: process.env.INIT_CWD ?? root,
});
