import type { EachCheck, WholeCheck } from '../../plan/checks.js';
import type { Rule } from '../../typecheck/program.js';
import { explainRepeats } from './repeats.js';
import type { Explain, Site } from './site.js';
import { explainUndefined } from './undefined-values.js';
import { explainVerdict } from './verdicts.js';

/** Explains in the terms in which the rule was written, where those differ from the check's. */
export function explainCheck<Subject>(
  rule: Rule,
  check: EachCheck | WholeCheck,
  site: Site<Subject>,
): Explain<Subject> {
  if (rule.kind === 'distinct')
    return explainRepeats({ source: rule.collection, variable: rule.element, keys: rule.keys }, true, site);
  if (check.kind === 'each' && check.key) return explainUndefined(check.key, site);
  return explainVerdict(check.body, true, site);
}
