import { type Footprint, footprintOf } from '../plan/footprint.js';
import { plainUnique } from '../sql/compile/plans.js';
import type { TargetOptions } from '../sql/compile/target.js';
import type { Rule } from '../typecheck/program.js';

/** What a database has to see to for one rule, whatever the mechanism. */
export type Obligation = Footprint;

export const obligationOf = (rule: Rule, options: TargetOptions): Obligation =>
  footprintOf(rule, plainUnique(rule, options));
