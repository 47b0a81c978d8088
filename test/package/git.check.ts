import { pathToFileURL } from 'node:url';
import { beforeAll, describe } from 'vitest';
import { PROJECT } from '../cli/run-cli.js';
import { testPlainInstall } from './plain-install.js';
import { install, outputOf, userProject } from './project.js';

// npm clones the last commit, installs its development dependencies there, and packs what `prepare` builds.
describe('a plain install from a git URL', () => {
  const project = userProject();
  beforeAll(() => {
    const commit = outputOf(PROJECT, 'git', 'rev-parse', 'HEAD').trim();
    install(project, `git+${pathToFileURL(PROJECT).href.replace(/\/$/, '')}#${commit}`);
  });
  testPlainInstall(project);
});
