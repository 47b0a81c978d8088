import { fail } from '../diagnostics/error.js';
import { withLimits } from '../diagnostics/limits.js';
import { suggest } from '../diagnostics/suggest.js';
import type { Settings } from '../memory/run.js';
import { asObject, readLists } from '../memory/store/listing.js';
import { isList, isObject } from '../memory/store/scalars.js';
import { Watch } from '../memory/watch/watch.js';
import type { Metamodel, ModelClass } from '../model/metamodel.js';
import { innermostOf } from '../model/types.js';
import type { Globals } from '../typecheck/scope.js';
import { Instant } from '../values/dates.js';
import type { Objects, RunOptions } from './api.js';
import { classNamed, settingsOf } from './arguments.js';
import type { CompiledRules } from './rule-set.js';
import type { WatchChanges, Watcher, WatchOptions } from './watch-api.js';

const PARTS = ['added', 'changed', 'removed', 'parameters', 'now'];

function objectsIn(given: Objects | undefined, model: Metamodel): Map<ModelClass, readonly object[]> {
  const lists = given === undefined ? new Map<ModelClass, object[]>() : readLists(given, model);
  for (const [modelClass, objects] of lists) for (const object of objects) asObject(object, modelClass);
  return lists;
}

function removedIn(given: WatchChanges['removed'] = {}, model: Metamodel): Map<ModelClass, readonly unknown[]> {
  const lists = new Map<ModelClass, readonly unknown[]>();
  if (!isObject(given) || isList(given)) fail('removed objects must be given by class name');
  for (const [name, list = []] of Object.entries(given)) {
    const modelClass = classNamed(name, model);
    if (!isList(list)) fail(`the removed objects of ${modelClass.name} must be a list`, `pass { ${name}: [object] }`);
    lists.set(modelClass, [...(lists.get(modelClass) ?? []), ...list]);
  }
  return lists;
}

/** What a change gives takes the place of what the watcher had. */
function laterSettings({ parameters = {}, now }: RunOptions, earlier: Settings, globals: Globals): Settings {
  const given = new Map([...globals.parameters].filter(([name]) => Object.hasOwn(parameters, name)));
  const declared = given.size === Object.keys(parameters).length ? given : globals.parameters;
  const later = settingsOf({ parameters, now }, { ...globals, parameters: declared });
  return { parameters: new Map([...earlier.parameters, ...later.parameters]), now: later.now ?? earlier.now };
}

export function watch(rules: CompiledRules, objects: Objects, options: WatchOptions): Watcher {
  const { program, engine, limits } = rules;
  const { globals } = program;
  const { model } = globals;
  for (const [name, { type }] of globals.parameters) {
    if (innermostOf(type).kind === 'class')
      fail(`a watcher can't follow parameter '${name}', which holds objects`, 'pass ids instead');
  }
  const { only = () => true } = options;
  const watched = withLimits(limits, () => {
    const { parameters, now = new Instant(Date.now() * 1000) } = settingsOf(options, globals);
    const runners = program.rules.filter(({ name }) => only(name)).map((rule) => rules.runnerFor(rule));
    return new Watch(program, engine, runners, objectsIn(objects, model), { parameters, now });
  });

  function take(changes: WatchChanges, keeps: boolean) {
    const hint = 'pass { added, changed, removed }, each with lists by class name';
    if (!isObject(changes) || isList(changes)) fail('changes must be an object', hint);
    for (const part of Object.keys(changes))
      if (!PARTS.includes(part)) fail(`changes have no part '${part}'`, suggest(part, PARTS) ?? hint);
    return withLimits(limits, () => {
      const batch = {
        added: objectsIn(changes.added, model),
        changed: objectsIn(changes.changed, model),
        removed: removedIn(changes.removed, model),
      };
      const settings =
        changes.parameters || changes.now ? laterSettings(changes, watched.settings, globals) : undefined;
      return watched.change(batch, settings, keeps);
    });
  }

  return {
    get violations() {
      return watched.ledger.violations;
    },
    get ok() {
      return watched.ledger.ok;
    },
    add: (className, object) => take({ added: { [className]: [object] } }, true),
    change: (className, object) => take({ changed: { [className]: [object] } }, true),
    remove: (className, objectOrId) => take({ removed: { [className]: [objectOrId] } }, true),
    apply: (changes) => take(changes, true),
    preview: (changes) => take(changes, false),
  };
}
