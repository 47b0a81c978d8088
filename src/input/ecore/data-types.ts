import type { EDataType, EEnum, Feature } from './classifiers.js';

type ValueReader = Pick<EDataType, 'type' | 'zero' | 'parse'>;

const asWritten = (text: string): string => text;
const trimmed = (text: string): string => text.trim();

function parseWhole(text: string): unknown {
  if (!/^[-+]?\d+$/.test(text.trim())) return text;
  // The digits of a long number are kept, and read exactly when a rule needs them.
  return Number.isSafeInteger(Number(text)) ? Number(text) + 0 : text.trim();
}

function parseReal(text: string): unknown {
  const numeral = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)[fd]?$/i.exec(text.trim())?.[1];
  return Number.isFinite(Number(numeral)) ? Number(numeral) : text;
}

const parseTruth = (text: string): unknown =>
  /^(?:true|1)$/i.test(text.trim()) ? true : /^(?:false|0)$/i.test(text.trim()) ? false : text;

/** EMF saves a character as its code. */
const parseCharacter = (text: string): string =>
  /^\d+$/.test(text) && Number(text) <= 0xffff ? String.fromCharCode(Number(text)) : text;

const TRUTH: ValueReader = { type: 'Boolean', parse: parseTruth };
const WHOLE: ValueReader = { type: 'Integer', parse: parseWhole };
const REAL: ValueReader = { type: 'Real', parse: parseReal };
const CHARACTER: ValueReader = { type: 'String', parse: parseCharacter };
const UNREADABLE: ValueReader = { type: 'Unsupported', parse: asWritten };

/** Each reader with the Java classes, and the types of Ecore and of XML Schema, that have it. */
const READERS: readonly (readonly [ValueReader, java: string, ecore: string, xml: string])[] = [
  [{ ...TRUTH, zero: false }, 'boolean', 'EBoolean', 'Boolean'],
  [TRUTH, 'java.lang.Boolean', 'EBooleanObject', 'BooleanObject'],
  [
    { ...WHOLE, zero: 0 },
    'int long short byte',
    'EInt ELong EShort EByte',
    'Int Long Short Byte UnsignedInt UnsignedShort UnsignedByte',
  ],
  [
    WHOLE,
    'java.lang.Integer java.lang.Long java.lang.Short java.lang.Byte java.math.BigInteger',
    'EIntegerObject ELongObject EShortObject EByteObject EBigInteger',
    'IntObject LongObject ShortObject ByteObject UnsignedIntObject UnsignedShortObject UnsignedByteObject UnsignedLong Integer PositiveInteger NegativeInteger NonNegativeInteger NonPositiveInteger',
  ],
  [{ ...REAL, zero: 0 }, 'double float', 'EDouble EFloat', 'Double Float'],
  [REAL, 'java.lang.Double java.lang.Float', 'EDoubleObject EFloatObject', 'DoubleObject FloatObject'],
  [{ type: 'Decimal', parse: trimmed }, 'java.math.BigDecimal', 'EBigDecimal', 'Decimal'],
  [{ type: 'String', parse: asWritten }, 'java.lang.String java.util.UUID', 'EString', 'String'],
  [{ type: 'String', parse: (text) => text.replace(/[\t\r\n]/g, ' ') }, '', '', 'NormalizedString'],
  [
    { type: 'String', parse: (text) => text.replace(/[ \t\r\n]+/g, ' ').trim() },
    '',
    '',
    'Token Name NCName NMTOKEN ID IDREF Language AnyURI',
  ],
  [{ ...CHARACTER, zero: '\0' }, 'char', 'EChar', ''],
  [CHARACTER, 'java.lang.Character', 'ECharacterObject', ''],
  [{ type: 'Date', parse: trimmed }, 'java.time.LocalDate', '', 'Date'],
  [
    { type: 'DateTime', parse: trimmed },
    'java.util.Date java.time.Instant java.time.OffsetDateTime java.time.LocalDateTime',
    'EDate',
    'DateTime',
  ],
];

const COLUMNS = { java: 1, ecore: 2, xml: 3 } as const;

/** The data type that goes by `known` in Java, Ecore or XML Schema. No rule can read one that is not in the table. */
export function dataType(vocabulary: keyof typeof COLUMNS, known: string): EDataType {
  const row = known === '' ? undefined : READERS.find((each) => each[COLUMNS[vocabulary]].split(' ').includes(known));
  return { kind: 'data', name: known, ...(row?.[0] ?? UNREADABLE) };
}

/** A literal may also be given by its name, as people who edit a file tend to. */
export const parseValue = (type: EDataType | EEnum, text: string): unknown =>
  type.kind === 'data' ? type.parse(text) : (type.literals.find((literal) => literal.text === text)?.name ?? text);

/** What EMF gives for a single attribute that a file leaves out. Undefined stands for null. */
export function defaultOf({ type, defaultText }: Feature): unknown {
  if (type.kind === 'class') return undefined;
  const usual = type.kind === 'enum' ? type.literals[0]?.name : type.zero;
  if (defaultText === undefined || (defaultText === '' && !(type.kind === 'data' && type.type === 'String')))
    return usual;
  return parseValue(type, defaultText);
}
