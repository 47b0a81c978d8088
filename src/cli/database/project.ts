import type { Metamodel } from '../../model/metamodel.js';
import type { RuleSet } from '../../rules/api.js';
import { compile } from '../../rules/compile.js';
import type { Database } from '../../sql/audit/audit.js';
import { withSnapshot } from '../../sql/drivers/index.js';
import { modelFromCatalog, readCatalog } from '../../sql/introspect/index.js';
import type { Session } from '../../sql/session.js';
import type { Files } from '../operands.js';
import type { DatabaseAddress } from '../options.js';
import { printDiagnostics } from '../output.js';
import type { Parameters } from '../parameters.js';
import { showProgress } from '../progress/progress.js';
import { loadDeclaredModel } from '../project.js';
import { readRulesFiles } from '../rules-files.js';
import { cancellably } from './cancel.js';

export interface ProjectRequest {
  readonly address: DatabaseAddress;
  readonly files: Files;
  readonly parameters?: Parameters;
}

/** An open database, with the model of the file or else of the schema, and the rules compiled against it. */
export interface DatabaseProject {
  readonly database: Database;
  readonly model: Metamodel;
  readonly ruleSet: RuleSet;
}

/**
 * Reads the files, so that their mistakes are found before connecting, and gives the step that completes the project
 * on a session of either kind. The rules' warnings are printed.
 */
export function prepareProject({ files, parameters }: ProjectRequest): (session: Session) => Promise<DatabaseProject> {
  const { files: rulesFiles, readImport } = readRulesFiles(files.rules);
  const compiled = (model: Metamodel) => {
    const ruleSet = compile(model, rulesFiles, { parameters: parameters?.types, readImport });
    printDiagnostics(ruleSet.warnings);
    return { model, ruleSet };
  };
  const declared = files.model === undefined ? undefined : compiled(loadDeclaredModel(files.model));
  return async (session) => {
    showProgress('Reading the schema');
    const catalog = await readCatalog(session, declared?.model);
    return { database: { session, catalog }, ...(declared ?? compiled(modelFromCatalog(catalog))) };
  };
}

/** Runs `work` on one read-only snapshot. Print its result afterwards, so that a slow reader holds nothing open. */
export function withProject<Result>(
  request: ProjectRequest,
  work: (project: DatabaseProject) => Result | Promise<Result>,
): Promise<Result> {
  const open = prepareProject(request);
  // Any amount may lie behind a URL.
  showProgress('Connecting to the database', Infinity);
  return cancellably(request.address, (limits) =>
    withSnapshot(request.address.url, limits, async (session) => work(await open(session))),
  );
}
