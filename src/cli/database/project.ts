import { isBounded } from '../../memory/store/scalars.js';
import type { Metamodel } from '../../model/metamodel.js';
import type { RuleSet } from '../../rules/api.js';
import { CompiledRules } from '../../rules/rule-set.js';
import type { Database } from '../../sql/audit/audit.js';
import { type DatabaseTarget, withSnapshot } from '../../sql/drivers/index.js';
import { modelFromCatalog, readCatalog } from '../../sql/introspect/index.js';
import type { Session } from '../../sql/session.js';
import type { Files } from '../operands.js';
import type { DataFlags } from '../options/data.js';
import type { DatabaseAddress } from '../options/database.js';
import type { Parameters } from '../options/parameters.js';
import { printDiagnostics } from '../output.js';
import { showProgress } from '../progress/progress.js';
import { type DeclaredModel, loadDeclared, prepareRules } from '../project.js';
import { cancellably } from './cancel.js';
import { prepareFiles } from './files.js';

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
  /** What later snapshots are to be taken of, if not the URL. */
  readonly target?: DatabaseTarget;
}

/** Reads the rules, and gives the step that compiles them and prints their warnings. */
function compilerFor({ address, files, parameters }: ProjectRequest) {
  const compileFor = prepareRules(files.rules, address.files, parameters);
  return (declared: DeclaredModel) => {
    const ruleSet = compileFor(declared);
    printDiagnostics(ruleSet.warnings);
    return { model: declared.model, ruleSet };
  };
}

/**
 * Reads the files, so that their mistakes are found before connecting, and gives the step that completes the project
 * on a session of either kind. The rules' warnings are printed.
 */
export function prepareProject(request: ProjectRequest): (session: Session) => Promise<DatabaseProject> {
  const [compiled, modelFile] = [compilerFor(request), request.files.model];
  const declared = modelFile === undefined ? undefined : compiled(loadDeclared(modelFile));
  return async (session) => {
    showProgress('Reading the schema');
    const catalog = await readCatalog(session, declared?.model);
    return { database: { session, catalog }, ...(declared ?? compiled({ model: modelFromCatalog(catalog) })) };
  };
}

/** As in memory, the structure of files is checked in every property, and not just in those that rules read. */
function inspectedIn(ruleSet: RuleSet) {
  const { globals, derived } = CompiledRules.of(ruleSet).program;
  const all = [...globals.model.classes.values()].flatMap(({ properties }) => [...properties.values()]);
  return all.filter(
    (each) => !derived.has(each) && !each.derived && (each.type.kind !== 'collection' || isBounded(each)),
  );
}

function withProjectOfFiles<Result>(
  request: ProjectRequest,
  flags: DataFlags,
  work: (project: DatabaseProject) => Result | Promise<Result>,
): Promise<Result> {
  const compiled = compilerFor(request);
  const { declared, withFiles } = prepareFiles(request.address, flags, request.files.model);
  const early = declared && compiled(declared);
  return withFiles(async ({ model, load }, session, target) => {
    const { ruleSet } = early ?? compiled({ model });
    showProgress('Loading the objects');
    return work({
      model,
      ruleSet,
      target,
      database: { session, catalog: await load(), inspected: inspectedIn(ruleSet) },
    });
  });
}

/** Runs `work` on one read-only snapshot. Print its result afterwards, so that a slow reader holds nothing open. */
export function withProject<Result>(
  request: ProjectRequest,
  work: (project: DatabaseProject) => Result | Promise<Result>,
): Promise<Result> {
  if (request.address.files) return withProjectOfFiles(request, request.address.files, work);
  const open = prepareProject(request);
  // Any amount may lie behind a URL.
  showProgress('Connecting to the database', Infinity);
  return cancellably(request.address, (limits) =>
    withSnapshot(request.address.url, limits, async (session) => work(await open(session))),
  );
}
