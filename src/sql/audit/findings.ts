import { List, OrderedMap } from 'immutable';
import { groupExplainer, overlapExplainer } from '../../memory/explain/groups.js';
import { explainCheck } from '../../memory/explain/rules.js';
import { findOverlaps } from '../../memory/overlaps.js';
import { type Finding, MOST_RELATED } from '../../memory/violations.js';
import type { Rule } from '../../typecheck/program.js';
import type { Instance } from '../../values/instance.js';
import { compareValues } from '../../values/order.js';
import { remember } from '../../values/remember.js';
import { type Element, invalid } from '../../values/value.js';
import type { CheckQuery } from '../compile/plans.js';
import type { Query } from '../compile/queries.js';
import type { Session } from '../session.js';
import type { Prober } from './probes.js';

async function rowsOf<Row>({ sql, read }: Query<Row>, session: Session): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of session.stream(sql)) for (const cells of batch) rows.push(read(cells));
  return rows;
}

/** Sorting the few violations here spares the database a sort, and gives every database's report one order. */
const byId = <Row extends { subject: Instance }>(rows: Row[]) =>
  rows.sort((left, right) => compareValues(left.subject, right.subject));

export async function groupsFound<Row extends { subject: Instance; key: Element[] }>(
  query: Query<Row>,
  session: Session,
): Promise<{ key: Element[]; rows: Row[] }[]> {
  const groups = OrderedMap<List<Element>, { key: Element[]; rows: Row[] }>().asMutable();
  for (const row of byId(await rowsOf(query, session)))
    remember(groups, List(row.key), () => ({ key: row.key, rows: [] })).rows.push(row);
  return [...groups.values()];
}

/** Runs a check's query. Reasons that take more queries are worked out for the first `explained` objects. */
export async function findingsOf(
  query: CheckQuery,
  rule: Rule,
  session: Session,
  prober: Prober,
  explained: number,
): Promise<Finding[]> {
  const { site } = prober;
  switch (query.kind) {
    case 'whole': {
      const explain = explainCheck(rule, query.check, site);
      const outcomes = await rowsOf(query, session);
      return prober.map(
        outcomes.map((outcome) => ({ outcome, subject: undefined })),
        ({ outcome }) => ({ outcome, reason: explain(null) }),
      );
    }
    case 'each': {
      const explain = explainCheck(rule, query.check, site);
      const rows = byId(await rowsOf(query, session));
      const paths = site.pathsIn(query.check.body);
      const first = await prober.map(rows.slice(0, explained), (row) => ({ ...row, reason: explain(row.subject) }), {
        expression: query.check.body,
        valueFor: ({ outcome }) => (outcome === 'invalid' ? invalid : outcome === 'null' ? null : false),
      });
      return first.concat(
        rows
          .slice(explained)
          .map((row) => ({ ...row, reason: { text: `the rule is ${row.outcome}`, paths, related: [] } })),
      );
    }
    case 'unique': {
      const explain = groupExplainer(query.check, site);
      return (await groupsFound(query, session)).flatMap(({ key: values, rows }, index) => {
        const members = rows.map(({ subject }) => subject);
        const { key, reasonFor } = explain(values, members.slice(0, MOST_RELATED + 1), members.length);
        const group = { index, size: members.length, key };
        return members.map((subject): Finding => ({ subject, outcome: 'false', reason: reasonFor(subject), group }));
      });
    }
    case 'disjoint': {
      const explain = overlapExplainer(query.check, site);
      return (await groupsFound(query, session)).flatMap(({ key, rows }) =>
        Array.from(
          findOverlaps(rows, MOST_RELATED),
          ([booked, others]): Finding => ({
            subject: booked.subject,
            outcome: 'false',
            reason: explain(key, booked, others),
          }),
        ),
      );
    }
  }
}
