// Runs the install script of better-sqlite3, which `allowScripts` keeps npm from running. It compiles for minutes where
// it can't download a binary, and npm would also run it for everyone who installs ocl-check from a git URL.
import { execSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

const require = createRequire(import.meta.url);

// npm sets this while it prepares a git dependency. Should it cease to, such an install is only slower.
const isGitDependency = process.env._PACOTE_NO_PREPARE_ !== undefined;

function isInstalled() {
  try {
    new (require('better-sqlite3'))(':memory:').close();
    return true;
  } catch {
    return false;
  }
}

if (!isGitDependency && !isInstalled()) {
  console.log('Installing better-sqlite3 for the tests. It takes a few minutes if it has to be compiled.');
  const cwd = dirname(require.resolve('better-sqlite3/package.json'));
  // Its output is part of the error if it fails.
  execSync('npm run install', { cwd, env: { JOBS: 'max', ...process.env }, stdio: 'pipe', maxBuffer: Infinity });
}
