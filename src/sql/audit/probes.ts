import { type Probe, Site } from '../../memory/explain/site.js';
import type { Expression } from '../../typecheck/tree.js';
import { uses } from '../../typecheck/walk.js';
import type { Instance } from '../../values/instance.js';
import type { Value } from '../../values/value.js';
import type { Subject } from '../compile/queries.js';
import { isRefusal } from '../compile/refusals.js';
import type { TargetOptions } from '../compile/target.js';
import type { Session } from '../session.js';
import { keyOfObject, valueFetcher } from './fetch.js';

/** How many objects one query asks about. */
const BATCH = 5000;

/** An explanation needs a value that has not been fetched yet. */
class Unanswered {
  constructor(readonly expression: Expression) {}
}

/** Answers the questions that explanations ask, each with one query for a whole batch of objects. */
export class Prober {
  readonly site: Site<Instance | null>;
  /** Undefined for an expression that the dialect refuses. */
  private answers = new Map<Expression, Map<string, Value> | undefined>();

  constructor(
    private readonly subject: Subject,
    private readonly session: Session,
    private readonly options: TargetOptions,
  ) {
    this.site = Site.at(
      subject.self,
      (expression): Probe<Instance | null> =>
        (object) => {
          if (!this.answers.has(expression)) throw new Unanswered(expression);
          return this.answers.get(expression)?.get(uses(expression, subject.self) ? keyOfObject(object) : '');
        },
    );
  }

  private async fetch(expression: Expression, objects: readonly Instance[]): Promise<Map<string, Value> | undefined> {
    const isAboutSelf = uses(expression, this.subject.self);
    if (isAboutSelf && objects.length === 0) return undefined;
    try {
      const { context, self } = this.subject;
      return await valueFetcher(expression, isAboutSelf ? { context, self, objects } : undefined, {
        ...this.options,
        scope: 'some',
      })(this.session);
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  }

  /**
   * Applies `ask`, which may use the site's probes, to each item. It is run again after each value that it lacked.
   * `known` is an expression whose value the items have already.
   */
  async map<Item extends { readonly subject?: Instance }, Result>(
    items: readonly Item[],
    ask: (item: Item) => Result,
    known?: { readonly expression: Expression; valueFor(item: Item): Value },
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (let start = 0; start < items.length; start += BATCH) {
      const batch = items.slice(start, start + BATCH);
      this.answers = new Map();
      if (known && uses(known.expression, this.subject.self)) {
        const values = batch.map((item) => [keyOfObject(item.subject ?? null), known.valueFor(item)] as const);
        this.answers.set(known.expression, new Map(values));
      }
      while (results.length < start + batch.length) {
        const remaining = results.length - start;
        try {
          results.push(ask(batch[remaining] as Item));
        } catch (thrown) {
          if (!(thrown instanceof Unanswered)) throw thrown;
          this.answers.set(
            thrown.expression,
            await this.fetch(
              thrown.expression,
              batch.slice(remaining).flatMap(({ subject }) => subject ?? []),
            ),
          );
        }
      }
    }
    return results;
  }
}
