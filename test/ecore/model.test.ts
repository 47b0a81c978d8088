import { describe, expect, test } from 'vitest';
import { defineModel } from '../../src/index.js';
import {
  attribute,
  ECORE,
  eClass,
  eDataType,
  eEnum,
  ePackage,
  MANY,
  open,
  PARTS,
  reference,
  subpackage,
  xmi,
} from './support.js';

const definitionOf = (...parts: string[]) => open({ 'm.ecore': ePackage('m', ...parts) }).workspace.model.toJSON();
const propertiesOf = (...features: string[]) => definitionOf(eClass('A', ...features)).classes.A.properties;

describe('features', () => {
  test.each([
    ['x', 'EInt', 'Integer'],
    ['x', 'EIntegerObject', 'Integer?'],
    ['x lowerBound="1"', 'EBigInteger', 'Integer'],
    ['x', 'EBigDecimal', 'Decimal?'],
    ['x', 'EFloat', 'Real'],
    ['x', 'EDate', 'DateTime?'],
    ['x', 'EByteArray', 'Unsupported?'],
    ['x', 'http://www.eclipse.org/emf/2003/XMLType#//Date', 'Date?'],
    ['x', 'platform:/plugin/org.eclipse.uml2.types/model/Types.ecore#//Boolean', 'Boolean'],
    ['x', '../../org.eclipse.emf.ecore/model/Ecore.ecore#//EString', 'String?'],
    ['x upperBound="-2"', 'EInt', 'Integer'],
    [`x ${MANY}`, 'EInt', 'OrderedSet(Integer)'],
    [`x ${MANY} unique="false"`, 'EInt', 'Sequence(Integer)'],
    [`x ${MANY} ordered="false"`, 'EInt', 'Set(Integer)'],
    [`x ${MANY} ordered="false" unique="false"`, 'EInt', 'Bag(Integer)'],
    ['x lowerBound="2" upperBound="3"', 'EInt', { type: 'OrderedSet(Integer)', min: 2, max: 3 }],
    ['x derived="true" transient="true"', 'EInt', { type: 'Integer', derived: true }],
    ['x derived="true"', 'EInt', 'Integer'],
  ])('%s of %s', (heading, type, expected) => {
    expect(propertiesOf(attribute(heading, type)).x).toEqual(expected);
  });

  test('a data type is read by its Java class', () => {
    const { classes } = definitionOf(
      eDataType('Count instanceClassName="long"'),
      eDataType('Colour instanceClassName="java.awt.Color"'),
      eClass('A', attribute('count', 'Count'), attribute('colour', 'Colour')),
    );
    expect(classes.A.properties).toEqual({ count: 'Integer', colour: 'Unsupported?' });
  });

  test('a class may take the name of a built-in type', () => {
    const { classes } = definitionOf(eClass('String', attribute('text', 'EString'), reference('next', 'String')));
    expect(classes.String.properties).toEqual({ text: 'ocl::String?', next: 'String?' });
  });

  test('a generic type is read without its arguments, and a type parameter as its bound', () => {
    const { classes } = definitionOf(
      eClass('Fruit'),
      eClass(
        'Crate',
        '<eTypeParameters name="T"><eBounds eClassifier="#//Fruit"/></eTypeParameters><eTypeParameters name="U"/>',
        reference('best', undefined, '<eGenericType eTypeParameter="#//Crate/T"/>'),
        reference('other', undefined, '<eGenericType eTypeParameter="#//Crate/U"/>'),
      ),
      eClass(
        'Box',
        '<eGenericSuperTypes eClassifier="#//Crate"><eTypeArguments eClassifier="#//Fruit"/></eGenericSuperTypes>',
      ),
    );
    expect(classes.Crate).toEqual({ extends: 'EObject', properties: { best: 'Fruit?', other: 'EObject?' } });
    expect(classes.Box.extends).toBe('Crate');
  });

  test('types may be given as elements, by position and by id', () => {
    const properties = definitionOf(
      eClass(
        'A xmi:id="_a"',
        reference('one', undefined, '<eType xsi:type="ecore:EClass" href="#//@eClassifiers.0"/>'),
        reference('two eType="_a"'),
      ),
    ).classes.A.properties;
    expect(properties).toEqual({ one: 'A?', two: 'A?' });
  });
});

describe('packages', () => {
  const files = {
    'm.ecore': ePackage(
      'm',
      eClass('Root', reference(`bought ${PARTS}`, 'buy/Order'), reference(`sold ${PARTS}`, 'sell/Order')),
      subpackage(
        'buy',
        eEnum('State', 'OPEN', 'PAID'),
        eClass('Order', attribute('state', 'buy/State')),
        eClass('Supplier'),
      ),
      subpackage('sell', eEnum('State', 'NEW', 'SENT'), eClass('Order', attribute('state', 'sell/State'))),
    ),
    'd.xmi': xmi('m:Root', '<bought/><bought state="PAID"/><sold xsi:type="sell:Order"/>'),
  };

  test('only types that share a name are qualified, and the model can be saved', () => {
    const definition = open(files).workspace.model.toJSON();
    expect(Object.keys(definition.classes)).toEqual(['Root', 'm::buy::Order', 'Supplier', 'm::sell::Order']);
    expect(defineModel(definition).toJSON()).toEqual(definition);
  });

  test.each([
    ['m::buy::Order.allInstances()->size()', '2'],
    ['sell::Order.allInstances()->size()', '1'],
    ['buy::Order::allInstances()->select(state = buy::State::PAID)->size()', '1'],
    ['m::Root.allInstances().oclContents()->selectByKind(sell::Order)->size()', '1'],
  ])('%s', (expression, expected) => {
    expect(open(files).value(expression)).toBe(expected);
  });

  test.each([
    'package m::buy context Order inv Paid: state = State::PAID endpackage',
    'package m context buy::Order inv Paid: state = State::PAID endpackage',
    'context buy::Order inv Paid: let s : State = state in s = State::PAID',
    'package m::sell context m::buy::Order inv Paid: state = State::PAID endpackage',
  ])('a name is looked for in the package of its context: %s', (rules) => {
    expect(open(files, rules).violations()).toEqual([expect.stringMatching(/^m::buy::Order::Paid m::buy::Order#0/)]);
  });

  test('that holds for a class whose own name is unique too', () => {
    expect(() =>
      open(files, 'context m::buy::Supplier inv: Order.allInstances()->forAll(state = State::PAID)'),
    ).not.toThrow();
  });

  test.each([
    'context Order inv: true',
    'context Root inv: Order.allInstances()->isEmpty()',
    'context Root inv: bought->forAll(o : Order | true)',
    'context Root inv: other::Order.allInstances()->isEmpty()',
    'context Root inv: Order::allInstances()->isEmpty()',
  ])('a name that could be either is refused: %s', (rules) => {
    expect(() => open(files, rules)).toThrow(/several packages have a type 'Order'.*m::buy::Order or m::sell::Order/s);
  });

  test.each([
    ['base/base.ecore', []],
    ['urn:base', ['p/base/base.ecore']],
    ['platform:/resource/p/base/base.ecore', []],
  ])('a model may extend one in another file, as %s', (address, data) => {
    const { classes } = open(
      {
        'p/m.ecore': ePackage('m', eClass(`A eSuperTypes="${address}#//Named #//B"`), eClass('B')),
        'p/base/base.ecore': ePackage('base', eClass('Named interface="true"')),
      },
      '',
      data,
    ).workspace.model.toJSON();
    expect([classes.A.extends, classes.Named.abstract]).toEqual([['Named', 'B'], true]);
  });
});

test.each([
  [
    eClass('A', attribute('x upperbound="-1"', 'EInt')),
    /m.ecore:4:.*no setting 'upperbound'.*did you mean 'upperBound'/s,
  ],
  [eClass('A', attribute('x upperBound="*"', 'EInt')), /m.ecore:4:.*upperBound must be a whole number/],
  [eClass('A abstract="yes"'), /m.ecore:3:.*abstract must be true or false/],
  [eClass('A', attribute('x')), /m.ecore:4:.*has no type/],
  [eClass('A', reference('x', 'B')), /m.ecore:4:.*there is no '\/\/B'/],
  [eClass('A', reference('x', 'EString')), /m.ecore:4:.*EReference cannot be of the type EString/],
  [eClass('A', attribute('x', 'EInt'), attribute('x', 'EInt')), /m.ecore:5:.*has a feature 'x' already/],
  [eClass('A eSuperTypes="#//A"'), /m.ecore:3:.*cannot inherit from itself/],
  [eClass(`A eSuperTypes="${ECORE}#//EClass"`), /m.ecore:3:.*A cannot extend EClass/],
  [eClass('A eSuperTypes="gone.ecore#//B"'), /m.ecore:3:.*there is no file 'gone.ecore'/],
  [eClass('A', attribute('x lowerBound="3" upperBound="2"', 'EInt')), /m.ecore:4:.*'min' \(3\) is greater/],
])('a faulty model is refused with its line: %#', (part, message) => {
  expect(() => definitionOf(part)).toThrow(message);
});

test('a rule cannot read what only Java computes, until a rules file derives it', () => {
  const files = {
    'm.ecore': ePackage(
      'm',
      eClass('A', attribute('size lowerBound="1" volatile="true" transient="true"', 'EIntegerObject')),
    ),
    'd.xmi': xmi('m:A'),
  };
  expect(open(files).violations()).toEqual([]);
  expect(() => open(files, 'context A inv: size > 0')).toThrow(/A.size is derived, but no OCL computes it/);
  expect(open(files, 'context A::size derive: 4').value('A.allInstances().size')).toBe('Bag{4}');
});

test("rules may name Ecore's data types", () => {
  const { value } = open({ 'm.ecore': ePackage('m') });
  expect(value('let n : ecore::EInt = 2, s : ecore::EString = n.toString(), o : OclElement = null in s')).toBe("'2'");
});

test('an .ecore file is not taken for data', () => {
  const files = { 'Ecore.ecore': ePackage('meta').replace('urn:meta', ECORE), 'm.ecore': ePackage('m') };
  expect(() => open(files)).toThrow(/'m.ecore' cannot be checked as data/);
});
