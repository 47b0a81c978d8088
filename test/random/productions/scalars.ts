import type { Table } from './table.js';

export const LOGIC: Table = [
  [14, 'Boolean', '[Boolean] [and|or|implies|xor] [Boolean]'],
  [2, 'Boolean', '[Boolean] [and|or] [Boolean] [and|or] [Boolean]'],
  [3, 'Boolean', 'not [Boolean]'],
  [8, 'Boolean', '[T] [=|<>] [T]'],
  [2, 'Boolean', '[Kind(T)] [=|<>] [Kind(T)]'],
  [8, 'Boolean', '[Comparable] [<|<=|>|>=] [Comparable]'],
  [2, 'Boolean', '[Number] [=|<>|<|>=] [Exact]'],
  [1, 'Boolean', '[Status] [=|<>] [StatusText]'],
  [2, 'Boolean', '[T] [=|<>] null'],
  [2, 'Boolean', '[T].[oclIsUndefined|oclIsInvalid]()'],
  [2, 'Boolean', '[guarded = Comparable] <> null [and|implies] [guarded] [<|>=] [Comparable]'],
  [1, 'Boolean', '[Boolean] [and|or|implies|xor] [null|invalid]'],
  [0.5, 'Boolean', '[null|invalid] [and|or|implies|xor] [Boolean]'],
];

export const NUMBERS: Table = [
  [6, 'Number', '[Number] [+|-|*] [Number]'],
  [1, 'Number', '-[Number]'],
  [1, 'Number', '[Number].abs()'],
  [2, 'Comparable', '[Comparable].[max|min]([Comparable])'],
  [0.3, 'Integer', '[Index].toInteger()'],
  [3, 'Integer', '[Integer].[div|mod]([Integer])'],
  [2, 'Integer', '[Number].[floor|round]()'],
  [2, 'Decimal', '[Decimal] [+|-|*] [Integer]'],
  [1, 'Decimal', '[Integer].[max|min]([Decimal])'],
  [3, 'Real', '[Number] / [Exact]'],
  [2, 'Real', '[Exact] [+|-|*] [Real]'],
  [1, 'Real', '[Exact] / [Real]'],
];

export const STRINGS: Table = [
  [2, 'String', '[String] + [String]'],
  [1, 'String', '[String].concat([String])'],
  [4, 'String', '[String].[toLowerCase|toAsciiLowerCase|toUpperCase|trim]()'],
  [1, 'String', '[String].substring(1, [Index])'],
  [0.5, 'String', '[String].substring([Index], [Integer])'],
  [1, 'String', '[String].at([Index])'],
  [1, 'String', '[Exact].toString()'],
  [0.5, 'String', '[Scalar].toString()'],
  [2, 'Integer', '[String].size()'],
  [1, 'Integer', '[String].indexOf([String])'],
  [0.5, 'Integer', '[String].toInteger()'],
  [0.5, 'Integer', '[Numeral].toInteger()'],
  [0.5, 'Real', '[String].toReal()'],
  [0.5, 'Real', '[Numeral].toReal()'],
  [3, 'Boolean', '[String].[startsWith|endsWith|contains|equalsIgnoreCase]([String])'],
  [1, 'Boolean', '[String].matches([Pattern])'],
  [0.5, 'Boolean', '[String].toBoolean()'],
  [3, 'Sequence(String)', '[String].characters()'],
];

export const DATES: Table = [
  [4, 'Moment', '[Moment].plusDays([1|-1|0|366])'],
  [1, 'Moment', '[Moment].plusDays([Integer].mod(400))'],
  [2, 'Date', '[Moment].toDate()'],
  [2, 'DateTime', '[Moment].toDateTime()'],
  [0.5, 'Date', 'Date([Date].toString())'],
  [2, 'Integer', '[Moment].[year|month|day]()'],
  [1, 'Integer', '[Moment].daysUntil([Moment])'],
  [1, 'Boolean', '[Date] [=|<|>=] [DateText]'],
  // Only compared with the past, so that the answer does not depend on the clock.
  [0.5, 'Boolean', "Date('2024-03-01') < Date.today()"],
  [0.5, 'Boolean', "DateTime('2024-03-01T00:00:00Z') < DateTime.now()"],
];

export const STRUCTURE: Table = [
  [2, 'Any', 'if [Boolean] then [Any] else [Any] endif'],
  [0.7, 'Any', 'if [Boolean] then [Any] else null endif'],
  [0.3, 'Any', 'if [Boolean] then invalid else [Any] endif'],
  [1, 'Any', 'let [x: U] = [U] in [Any with x]'],
  [0.7, 'Any', 'let [x: Kind(U)] : [type Kind(U)] = [Kind(U)] in [Any with x]'],
  [0.3, 'Any', 'let [x: U] = [U], [y: Scalar] = [Scalar with x] in [Any with x y]'],
  [0.2, 'Any', 'let [x: U] : [type U] = [null|invalid] in [Any with x]'],
  [0.4, 'T', '[Tuple(T, U)].first'],
  [0.4, 'T', '[Tuple(U, T)].second'],
  [6, 'Tuple(T, U)', 'Tuple{first = [T], second = [U]}'],
  [0.5, 'Repeating(T)', '[Repeating(Tuple(T, U))].first'],
];

export const TYPE_TESTS: Table = [
  [3, 'Boolean', '[Class].[oclIsKindOf|oclIsTypeOf]([type Subclass])'],
  [0.5, 'Boolean', '[Scalar].[oclIsKindOf|oclIsTypeOf]([type Comparable])'],
  [0.5, 'Boolean', '[Class].oclType() = [Class].oclType()'],
  [
    1,
    'Boolean',
    'let [x: Class] = [Class] in [x].oclIsKindOf([type Subclass]) implies (let [y: Subclass] = [x].oclAsType([type Subclass]) in [Boolean with y])',
  ],
  [2, 'Subclass', '[Class].oclAsType([type Subclass])'],
  [1, 'Class', '[Subclass].oclAsType([type Class])'],
  [0.3, 'Scalar', '[Scalar].oclAsType(OclAny).oclAsType([type Scalar])'],
  [3, 'Kind(Subclass)', '[Kind(Class)]->[selectByKind|selectByType]([type Subclass])'],
  [0.3, 'Sequence(Scalar)', 'Sequence{[Scalar], [U]}->selectByKind([type Scalar])'],
];
