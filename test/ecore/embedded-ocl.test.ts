import { expect, test } from 'vitest';
import {
  annotation,
  attribute,
  ECORE,
  eClass,
  eDataType,
  ePackage,
  MANY,
  ocl,
  open,
  operation,
  PARTS,
  parameter,
  reference,
  xmi,
} from './support.js';

const DERIVED = 'derived="true" volatile="true" transient="true"';

/** The parts start on line 4. */
const box = (
  parts: string[],
  others: string[] = [],
  data = xmi('m:Box weight="5"', '<boxes weight="2"/><boxes weight="1"/>'),
) =>
  open({
    'm.ecore': ePackage(
      'm',
      eClass('Box', ...parts, attribute('weight', 'EInt'), reference(`boxes ${PARTS}`, 'Box')),
      ...others,
    ),
    'd.xmi': data,
  });

const FIRST = 'Box.allInstances()->any(weight = 5)';

test.each([`${ECORE}/OCL`, `${ECORE}/OCL/Pivot`, `${ECORE}/OCL/LPG`])('an invariant under %s is checked', (source) => {
  const { violations, ruleSet } = box([
    annotation(source, { Positive: 'weight > 0 -- why not', Light: 'weight\n< 3' }),
  ]);
  expect(violations()).toEqual([expect.stringMatching(/^Box::Light Box#0/)]);
  expect(ruleSet.rules.map(({ name, line }) => `${name} ${line}`)).toEqual(['Box::Positive 5', 'Box::Light 6']);
});

test.each([
  {
    Light:
      "Tuple {\n\tmessage : String = 'weighs ' + weight.toString(),\n\tstatus : Boolean = (weight + 1) < (4)\n}.status",
  },
  { Light: 'weight < 3', Light$message: "'weighs ' + weight.toString()" },
])('an invariant may have a message: %#', (details) => {
  expect(box([ocl(details)]).violations()).toEqual(['Box::Light Box#0: weighs 5']);
});

test('an operation that validates is an invariant', () => {
  const parameters = [
    parameter('diagnostics', 'EDiagnosticChain'),
    parameter('context', undefined, `<eGenericType eClassifier="${ECORE}#//EMap"/>`),
  ];
  const { violations } = box([operation('Light', 'EBoolean', ocl({ body: 'weight < 3' }), ...parameters)]);
  expect(violations()).toEqual([expect.stringMatching(/^Box::Light Box#0/)]);
});

test('the invariant of a data type holds for each value of it', () => {
  const code = eDataType('Code instanceClassName="java.lang.String"', ocl({ Short: 'self.size() < 3' }));
  const { violations } = box(
    [attribute(`codes ${MANY}`, 'Code'), attribute('code', 'Code')],
    [code],
    xmi('m:Box codes="ab abc"'),
  );
  expect(violations()).toEqual([expect.stringMatching(/^Box::codes_Short Box#0/)]);
});

test('derived features are computed, whatever the file says, and take the declared kind of collection', () => {
  const { value, violations } = box(
    [
      attribute(`total lowerBound="1" ${DERIVED}`, 'EBigDecimal', ocl({ derivation: 'weight + boxes.total->sum()' })),
      attribute(`half ${DERIVED}`, 'EBigDecimal', ocl({ derivation: 'total / 2' })),
      reference(
        `light ${MANY} derived="true"`,
        'Box',
        ocl({ derivation: 'boxes->asBag()->select(weight < 2) -- few' }),
      ),
    ],
    [],
    xmi('m:Box weight="5" light="//@boxes.7"', '<boxes weight="2"/><boxes weight="1"/>'),
  );
  expect([value(`${FIRST}.total`), value(`${FIRST}.half`), value(`${FIRST}.light`)]).toEqual([
    '8',
    '4',
    'OrderedSet{Box#2}',
  ]);
  expect(violations()).toEqual([]);
});

test('an initial value stands in where the file gives none', () => {
  const { value } = box(
    [attribute('limit', 'EInt', ocl({ initial: 'weight * 2' }))],
    [],
    xmi('m:Box weight="5"', '<boxes weight="2" limit="0"/>'),
  );
  expect(value('Box.allInstances().limit')).toBe('Bag{0, 10}');
});

test('operations have bodies, which subclasses may give', () => {
  const { value } = box(
    [
      operation('over', 'EBoolean', ocl({ pre_sane: 'limit > 0', body: 'weight > limit' }), parameter('limit', 'EInt')),
      operation('twice', 'EInt', ocl({ post: 'result = weight * 2' })),
      operation('label', 'EString'),
      operation('open'),
    ],
    [eClass('Tin eSuperTypes="#//Box"', operation('label', 'EString', ocl({ body: "'tin'" })))],
    xmi('m:Tin weight="5"'),
  );
  expect(value(`Sequence{${FIRST}.over(4), ${FIRST}.twice(), ${FIRST}.label()}`)).toBe("Sequence{true, 10, 'tin'}");
});

test('a mistake is shown where it stands in the .ecore file', () => {
  const line = '<details key="Light" value="weight &lt; 3 and&#xA;wieght &lt; 4"/></eAnnotations>';
  const column = line.indexOf('wieght');
  expect(() => box([ocl({ Light: 'weight < 3 and\nwieght < 4' })])).toThrow(
    `m.ecore:5:${column + 1}: error: unknown name 'wieght'\n  5 | ${line}\n    | ${' '.repeat(column)}^^^^^^\n`,
  );
  expect(() => box([ocl({ Fine: 'true', Cut: 'weight <' })])).toThrow(/^m.ecore:6:/);
});
test('a constraint without OCL gets a warning', () => {
  const { warnings } = box([annotation(ECORE, { constraints: 'Light InJava' }), ocl({ Light: 'weight < 9' })]);
  expect(warnings).toEqual(['5: the constraint Box::InJava has no OCL here, so it is not checked']);
});
