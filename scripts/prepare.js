// npm runs this when it installs the repository from git. The packages depend on each other through the
// workspace, which npm cannot follow, so the command is bundled with all that it needs into dist/.
import { join } from 'node:path';
import { root, run, setUp } from './workspace.js';

// pnpm runs it too, in the middle of the installation that `setUp` starts.
if (!process.env.npm_config_user_agent?.startsWith('pnpm/')) {
  setUp();
  run('tsdown', ['--config', join(root, 'scripts/bundle.config.js')]);
}
