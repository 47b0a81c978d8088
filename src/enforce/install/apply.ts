// Makes and drops the objects of single rules, keeping the registry in step.
import type { WritableSession } from '../../sql/drivers/index.js';
import type { DatabaseObject, Enforcement } from '../enforcement.js';
import { errorsWithin } from '../errors/wrapped.js';
import { digestOfDefinitions, findObjects } from './find-objects.js';
import { run } from './locks.js';
import {
  createRegistry,
  DROP_REGISTRY,
  deleteEntry,
  type Entry,
  entryFor,
  readRegistry,
  replaceEntry,
} from './registry.js';
import { creationOf, dropKeepingForeignKey, dropOf } from './statements.js';

const NEEDED_IN_A_FOREIGN_KEY = 1553;

async function dropObjects(session: WritableSession, objects: readonly DatabaseObject[]): Promise<void> {
  for (const object of (await findObjects(session, objects)).reverse()) {
    await run(session, dropOf(object, session.dialect)).catch((error) => {
      if (!errorsWithin(error).some(({ errno }) => errno === NEEDED_IN_A_FOREIGN_KEY)) throw error;
      return run(session, dropKeepingForeignKey(object, session.dialect));
    });
  }
}

/** The row lists each object for as long as it may exist, so that a rerun after an interruption finds them all. */
export async function makeRule(session: WritableSession, wanted: Enforcement, installed?: Entry): Promise<void> {
  const { dialect } = session;
  const entry = entryFor(wanted, dialect);
  const earlier = installed?.objects ?? [];
  const unfinished = { ...entry, isComplete: false };
  await run(session, createRegistry(dialect));
  if (installed) {
    await run(session, ...replaceEntry({ ...unfinished, objects: earlier }, dialect));
    await dropObjects(session, earlier);
  }
  await run(session, ...replaceEntry(unfinished, dialect), ...creationOf(wanted));
}

export async function completeRule(session: WritableSession, wanted: Enforcement): Promise<void> {
  const entry = entryFor(wanted, session.dialect);
  const definitions = digestOfDefinitions(await findObjects(session, entry.objects));
  await run(session, ...replaceEntry({ ...entry, definitions }, session.dialect));
}

/** The registry goes with its last rule. */
export async function dropRules(session: WritableSession, isChosen: (ruleName: string) => boolean): Promise<void> {
  const entries = await readRegistry(session);
  const chosen = entries.filter(({ name }) => isChosen(name));
  for (const { name, objects } of chosen) {
    await dropObjects(session, objects);
    await run(session, deleteEntry(name));
  }
  if (chosen.length === entries.length) await run(session, DROP_REGISTRY);
}
