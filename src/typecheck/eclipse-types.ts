import { BOOLEAN, DATE_TIME, INTEGER, OCL_ANY, REAL, STRING, type Type } from '../model/types.js';

// EBigDecimal is OCL's Real in Eclipse, so a quotient must fit it.
const ECORE_TYPES: readonly (readonly [RegExp, Type])[] = [
  [/^EBoolean(?:Object)?$/, BOOLEAN],
  [/^E(?:Int|IntegerObject|BigInteger|(?:Long|Short|Byte)(?:Object)?)$/, INTEGER],
  [/^E(?:BigDecimal|(?:Double|Float)(?:Object)?)$/, REAL],
  [/^E(?:String|Char|CharacterObject)$/, STRING],
  [/^EDate$/, DATE_TIME],
  [/^E(?:Java)?Object$/, OCL_ANY],
];

/** What rules that were written in Eclipse mean by a type that is in no model: `ecore::EInt`, or `OclElement`. */
export function eclipseType(name: string, qualifier: string | undefined): Type | undefined {
  if (name === 'OclElement') return OCL_ANY;
  return qualifier === 'ecore' ? ECORE_TYPES.find(([names]) => names.test(name))?.[1] : undefined;
}
