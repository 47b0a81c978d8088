import { describe, expect, test } from 'vitest';
import { attribute, ECORE, eClass, eEnum, ePackage, MANY, open, PARTS, reference, xmi } from './support.js';

describe('attributes', () => {
  const opened = (feature: string, root: string, ...parts: string[]) =>
    open({
      'm.ecore': ePackage(
        'm',
        eEnum('Size', 'SMALL value="5" literal="s"', 'LARGE value="0" literal="l"'),
        eClass('A', feature),
      ),
      'd.xmi': xmi(`m:A ${root}`, ...parts),
    });
  const X = 'A.allInstances()->any(true).x';

  test.each([
    ['x', 'EInt', '0'],
    ['x lowerBound="1"', 'EBoolean', 'false'],
    ['x', 'EDouble', '0'],
    ['x', 'EIntegerObject', 'null'],
    ['x', 'EBigDecimal', 'null'],
    ['x', 'EString', 'null'],
    ['x', 'Size', 'Size::SMALL'],
    ['x defaultValueLiteral="l"', 'Size', 'Size::LARGE'],
    ['x defaultValueLiteral="-3"', 'EInt', '-3'],
    ['x defaultValueLiteral=""', 'EString', "''"],
    ['x defaultValueLiteral=""', 'EInt', '0'],
    ['x defaultValueLiteral="7" unsettable="true"', 'EInt', '7'],
    ['x defaultValueLiteral="7" transient="true"', 'EInt', '7'],
    [`x defaultValueLiteral="7" ${MANY}`, 'EInt', 'OrderedSet{}'],
  ])('absent %s of %s is %s', (heading, type, expected) => {
    const { value, violations } = opened(attribute(heading, type), '');
    expect([value(X), violations()]).toEqual([expected, []]);
  });

  test.each([
    ['ELong', '9223372036854775807', '9223372036854775807'],
    ['EBigDecimal', '0.10000000000000000001', '0.10000000000000000001'],
    ['EBigDecimal', '1E+3', '1000'],
    ['EDouble', '1.0E-5', '0.00001'],
    ['EFloat', '.5f', '0.5'],
    ['EBoolean', 'TRUE', 'true'],
    ['EChar', '65', "'A'"],
    ['EString', '007 &amp; a&#xA;b', "'007 & a\\nb'"],
    ['EDate', '2024-03-01T10:00:00.000+0100', "DateTime('2024-03-01T09:00:00Z')"],
    ['Size', 'l', 'Size::LARGE'],
    ['Size', 'LARGE', 'Size::LARGE'],
  ])('%s %s, as an attribute or an element', (type, text, expected) => {
    expect(opened(attribute('x', type), `x="${text}"`).value(X)).toBe(expected);
    expect(opened(attribute('x', type), '', `<x>${text}</x>`).value(X)).toBe(expected);
  });

  test('many values are elements, or words in an attribute', () => {
    const feature = attribute(`x ${MANY} unique="false"`, 'EString');
    expect(opened(feature, 'x="b a b"').value(X)).toBe("Sequence{'b', 'a', 'b'}");
    const elements = '<x> b a</x><x/><x xsi:nil="true"/><x><![CDATA[<c>]]></x>';
    expect(opened(feature, '', elements).value(X)).toBe("Sequence{' b a', '', null, '<c>'}");
  });

  test('nil overrides a default', () => {
    expect(opened(attribute('x defaultValueLiteral="a"', 'EString'), '', '<x xsi:nil="true"/>').value(X)).toBe('null');
  });

  test.each([
    ['x', 'EInt', 'x="many"', "x is 'many', but must be an Integer"],
    ['x', 'EDouble', 'x="NaN"', "x is 'NaN', but must be a number"],
    ['x', 'Size', 'x="xl"', "x is 'xl', but must be a value of Size"],
    ['x lowerBound="1"', 'EString', '', 'x is missing'],
    ['x lowerBound="1" unsettable="true"', 'EInt', '', 'x is missing'],
    ['x upperBound="2"', 'EInt', 'x="1 2 3"', 'x has 3 elements, but must have at most 2'],
  ])('a fault of structure: %s of %s with %s', (heading, type, given, message) => {
    expect(opened(attribute(heading, type), given).violations()).toEqual([
      expect.stringContaining(`A.x A#0: ${message}`),
    ]);
  });

  test.each(['__proto__', 'constructor', 'href'])('a feature may be called %s', (name) => {
    const { value } = opened(attribute(name, 'EString'), `${name}="a"`);
    expect(value(`A.allInstances().${name}`)).toBe("Bag{'a'}");
  });
});

const TOWN = ePackage(
  'm',
  eClass(
    'Town',
    reference(`streets ${PARTS}`, 'Street'),
    reference('hall containment="true"', 'House'),
    reference(`sights ${MANY}`, 'House'),
    reference('any', `${ECORE}#//EObject`),
  ),
  eClass('Street', attribute('name', 'EString'), reference(`houses ${PARTS} eOpposite="#//House/street"`, 'House')),
  eClass(
    'House',
    attribute('code iD="true"', 'EString'),
    attribute('number', 'EInt'),
    reference('street transient="true" eOpposite="#//Street/houses"', 'Street'),
    reference(`faces ${MANY} eOpposite="#//House/facedBy"`, 'House'),
    reference(`facedBy ${MANY} transient="true" eOpposite="#//House/faces"`, 'House'),
  ),
  eClass('Shop eSuperTypes="#//House #//Business"'),
  eClass('Business abstract="true"', attribute('staff defaultValueLiteral="1"', 'EInt')),
);

const STREETS = [
  '<streets name="High Street"><houses code="a"/><houses xsi:type="m:Shop" xmi:id="_b" code="b" number="2" faces="a"/></streets>',
  '<streets name="High Street"><houses xmi:type="m:Shop" code="c" number="3"/></streets>',
  '<hall code="h"/>',
];

const town = (root: string, parts: string[] = [], more = {}) =>
  open({ 'm.ecore': TOWN, 'd.xmi': xmi(`m:Town ${root}`, ...STREETS, ...parts), ...more });

const SIGHTS = 'Town.allInstances()->collect(sights.code)';

describe('references', () => {
  test.each([
    ['//@streets.0/@houses.1', 'b'],
    ['#//@streets.1/@houses.0', 'c'],
    ['/0/@hall', 'h'],
    ['a', 'a'],
    ['#c', 'c'],
    ['_b', 'b'],
    ['m:Shop d.xmi#_b', 'b'],
    ['#_b?Shop?', 'b'],
    ["//@streets[name='High%20Street']/@houses[number='2',code='b']", 'b'],
    ["//@streets.0/@houses[number='0']", 'a'],
    ['//High%20Street.1/@houses.0', 'c'],
  ])('%s leads to %s', (link, code) => {
    const { value, violations } = town(`sights="${link}"`);
    expect([value(SIGHTS), violations()]).toEqual([`Bag{'${code}'}`, []]);
  });

  test('elements keep their order', () => {
    const { value } = town('', ['<sights href="#c"/><sights xmi:idref="_b"/><sights href="#//@hall"/>']);
    expect(value('Town.allInstances()->any(true).sights.code')).toBe("Sequence{'c', 'b', 'h'}");
  });

  test.each(['//@streets.0/@houses.9', '//@streets/@houses.0', 'z', '//@streets.0', '/1', '//@streets[name=x]'])(
    '%s leads to no house, which is a violation',
    (link) => {
      expect(town(`sights="${link}"`).violations()).toEqual([
        expect.stringMatching(/^Town.sights Town#0: .*refers to /),
      ]);
    },
  );

  test('an end that is not saved comes from its opposite', () => {
    const { value } = town('any="//@streets.1"');
    expect(value("House.allInstances()->any(code = 'a').facedBy")).toBe('OrderedSet{Shop#b}');
    expect(value('House.allInstances()->select(street = null)')).toBe('Set{House#h}');
    expect(value('Town.allInstances().any')).toBe('Bag{Street#1}');
    expect(value('Business.allInstances().staff->sum()')).toBe('2');
  });

  test('other files are read as links lead to them, with several roots and links back', () => {
    const other = xmi(
      'xmi:XMI',
      '<xmi:Documentation/>',
      '<m:House code="x" faces="../d.xmi#a"/>',
      '<m:Street><houses code="a"/></m:Street>',
    );
    const { value, violations, workspace } = town('sights="more%20files/e.town#/1/@houses.0 a"', [], {
      'more files/e.town': other,
    });
    expect(value('Town.allInstances()->any(true).sights.facedBy.code->asSet()')).toBe("Set{'b', 'x'}");
    // Two files may each have the iD a.
    expect(violations()).toEqual([]);
    expect(workspace.locate(workspace.objects.Street[2])).toEqual({ file: expect.stringMatching(/e\.town$/), line: 5 });
  });

  test('a part may be in a file of its own', () => {
    const { value } = town(
      'sights="//@streets.3/@houses.0"',
      ['<streets href="s.xmi#/"/><streets><houses code="d"/></streets>'],
      { 's.xmi': xmi('m:Street name="Far"') },
    );
    expect(value("Street.allInstances()->any(name = 'Far').oclContainer()")).toBe('Town#0');
    expect(value(SIGHTS)).toBe("Bag{'d'}");
  });
});

describe('ids', () => {
  test('an iD that is given twice in a file is a violation', () => {
    expect(town('', ['<streets><houses code="a"/></streets>']).violations()).toEqual([
      expect.stringMatching(/^House.code House#a/),
    ]);
  });

  test.each([
    ['<parts id="7"/><parts id="8"/>', 'Set{A#0, A#7, A#8}'],
    ['<parts id="7"/><parts id="7"/>', 'Set{A#0, A#1, A#2}'],
  ])('an attribute that is only called id names the objects if it can: %s', (parts, expected) => {
    const model = ePackage('m', eClass('A', attribute('id', 'EInt'), reference(`parts ${PARTS}`, 'A')));
    const { value, violations } = open({ 'm.ecore': model, 'd.xmi': xmi('m:A', parts) });
    expect([value('A.allInstances()'), violations()]).toEqual([expected, []]);
  });
});

test.each([
  ['<streets nmae="x"/>', /Street has no feature 'nmae'.*did you mean 'name'/s],
  ['<street/>', /Town has no feature 'street'/],
  ['<streets xsi:type="m:Road"/>', /the package m has no class 'Road'/],
  ['<streets xsi:type="n:Street"/>', /no package with the nsURI 'urn:n'/],
  ['<streets xsi:type="m:House"/>', /streets holds objects of Street/],
  ['<hall/>', /hall takes one value, but is given 2/],
  ['<sights code="q"/>', /sights is no containment/],
  ['<streets>Mill Lane</streets>', /holds text outside any feature/],
  ['<streets><name><b/></name></streets>', /can hold only text/],
  ['<streets xmi:id="_b"/>', /the element on line 3 has this xmi:id too/],
  ['<sights href="gone.xmi#a"/>', /there is no file 'gone.xmi'/],
  ['<streets name="a" name="b"/>', /not well-formed XML: duplicate attribute/],
])('%s is refused with its line', (part, message) => {
  expect(() => town('', [part])).toThrow(new RegExp(`^d.xmi:6:\\d+: .*${message.source}`, 's'));
});

test('an abstract class has no objects', () => {
  expect(() => open({ 'm.ecore': TOWN, 'd.xmi': xmi('m:Business') })).toThrow(
    /Business is abstract.*name one of Shop/s,
  );
});
