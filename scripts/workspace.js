// Sets the workspace up on a machine that has only Node and npm.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const environment = {
  ...process.env,
  PATH: join(root, 'node_modules', '.bin') + delimiter + process.env.PATH,
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
};

/** Runs a command in the workspace; a failure ends this process with its status. */
export function run(command, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    cwd: root,
    env: environment,
    stdio: 'inherit',
    maxBuffer: Infinity,
    // On Windows the package managers are batch files.
    shell: process.platform === 'win32' && command !== process.execPath,
    ...options,
  });
  if (status === 0) return;
  for (const output of [stdout, stderr]) if (output) process.stderr.write(output);
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  process.exit(status ?? 1);
}

// Set-up speaks only when it fails: standard output belongs to the command that follows.
const quiet = { stdio: ['ignore', 'pipe', 'pipe'] };

function install() {
  const stamp = join(root, 'node_modules', '.installed-lockfile');
  const lockfile = createHash('sha256')
    .update(readFileSync(join(root, 'pnpm-lock.yaml')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lockfile) return;

  console.error('Installing dependencies...');
  const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  // The site has most of the dependencies, and nothing else needs it.
  const options = ['--frozen-lockfile', '--filter=!./apps/docs', '--config.confirmModulesPurge=false'];
  run('npx', ['--yes', packageManager, 'install', ...options], quiet);
  writeFileSync(stamp, lockfile);
  console.error('Building...');
}

/** Installs and builds whatever is missing or out of date. */
export function setUp() {
  install();
  run('pnpm', ['run', 'build'], quiet);
}
