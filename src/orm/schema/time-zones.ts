// Rules read a timestamp without a zone as UTC, but some drivers write it as the wall clock of another zone.
import { fail } from '../../diagnostics/error.js';
import { innermostOf } from '../../model/types.js';
import { expressionsOf } from '../../sql/audit/reads.js';
import type { Catalog } from '../../sql/catalog.js';
import { holderOf, tablesOf } from '../../sql/compile/tables.js';
import type { Rule } from '../../typecheck/program.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesReachedFrom } from '../../typecheck/walk.js';

/** How many minutes the clock that an ORM writes by is ahead of UTC at some time. */
export type WallClock = (time: Date) => number;

/** From a driver's setting: `local`, `Z`, an offset, or the name of a zone. Undefined for UTC. */
export function wallClockOf(zone = 'local'): WallClock | undefined {
  const offsetIn = (text: string) => {
    const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?$/.exec(text) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  };
  const named = /^(?:local|Z|[-+][\d:]+)$/.test(zone)
    ? undefined
    : new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  const clock: WallClock = (time) =>
    zone === 'local' ? -time.getTimezoneOffset() : offsetIn(named?.format(time) ?? zone);
  const year = new Date().getFullYear();
  return [0, 6].some((month) => clock(new Date(Date.UTC(year, month))) !== 0) ? clock : undefined;
}

const isTime = ({ type }: Expression) => ['Date', 'DateTime'].includes(innermostOf(type).kind);

/** Comparing such columns with each other is fine. With anything else that tells the time, the verdict would be off. */
export function refuseMixedClocks(rule: Rule, catalog: Catalog): void {
  const isZoneless = (node: Expression) => {
    if (node.kind !== 'property' || node.property.storage.kind !== 'column') return false;
    const { column } = node.property.storage;
    return tablesOf(holderOf(node.property, node.property.owner)).some(
      (table) => catalog.column(table, column)?.type.family === 'timestamp',
    );
  };
  const tellsTime = (node: Expression) => {
    if (node.kind === 'call')
      return isTime(node)
        ? node.type.kind === 'Date' || !node.operands.some(isTime)
        : node.type.kind !== 'Boolean' && node.operands[0]?.type.kind === 'DateTime';
    return isTime(node) && ['now', 'literal', 'parameter', 'property'].includes(node.kind) && !isZoneless(node);
  };
  const nodes = [...nodesReachedFrom(...expressionsOf(rule))];
  const zoneless = nodes.find(isZoneless);
  if (!zoneless || !nodes.some(tellsTime)) return;
  fail(
    `${rule.name} would read this column as UTC, but it has no time zone and the ORM writes local time to it`,
    'make it a timestamptz; or have the ORM write UTC, with its option for the time zone or by running with TZ=UTC',
    zoneless.span,
  );
}
