import type { CompiledRules } from '../../rules/rule-set.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import type { Element } from '../../values/value.js';
import type { GuardOptions } from '../api.js';
import type { Server } from '../session.js';
import type { Spelling } from '../statements/tokens.js';
import type { Settings } from './facts.js';
import type { WallClock } from './time-zones.js';
import type { WatchedRule, Watchlist } from './watchlist.js';

/** All that is worked out at start-up. */
export interface Setup {
  readonly compiled: CompiledRules;
  /** Warnings too, which only forms look at. */
  readonly rules: readonly WatchedRule[];
  readonly watchlist: Watchlist;
  readonly server: Server;
  readonly settings: Settings;
  readonly spelling: Spelling;
  readonly isolation: NonNullable<GuardOptions['isolation']>;
  /** Unless the ORM writes times in UTC. */
  readonly wallClock?: WallClock;
  readonly parameterValues: GuardOptions['parameters'];
  readonly options: TargetOptions & { readonly parameters: ReadonlyMap<string, Element> };
}
