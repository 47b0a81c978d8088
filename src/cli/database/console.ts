import { classNamed, settingsOf } from '../../rules/arguments.js';
import { type ConsoleOptions, complete } from '../../rules/console.js';
import { compileQuery } from '../../rules/queries.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { evaluateInDatabase, findObject } from '../../sql/audit/questions.js';
import { withSnapshot } from '../../sql/drivers/index.js';
import { printValue } from '../../values/print.js';
import type { Session } from '../console/answer.js';
import { hideProgress } from '../progress/progress.js';
import { cancellably } from './cancel.js';
import { type ProjectRequest, withProject } from './project.js';

/** Each expression gets a snapshot of its own, so that an idle console holds no lock and a failure spoils no later line. */
export async function openDatabaseConsole(request: ProjectRequest, options: ConsoleOptions): Promise<Session> {
  const { address } = request;
  const { self } = options;
  const { catalog, globals, object, target } = await withProject(
    request,
    async ({ database, model, ruleSet, target }) => ({
      target,
      catalog: database.catalog,
      globals: CompiledRules.of(ruleSet).program.globals,
      object: self && (await findObject(classNamed(self.class, model), self.id, database)),
    }),
  );
  hideProgress();
  const settings = settingsOf({ now: new Date(), ...options }, globals);
  return {
    async evaluate(text) {
      const query = compileQuery(text, object?.modelClass, globals);
      const value = await cancellably(address, (limits) =>
        withSnapshot(target ?? address.url, limits, (session) =>
          evaluateInDatabase(query, object, { session, catalog }, settings),
        ),
      );
      return { literal: printValue(value, query.body.type), warnings: query.warnings };
    },
    complete: (line) => complete(line, object?.modelClass, globals),
  };
}
