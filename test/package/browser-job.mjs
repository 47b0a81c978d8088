// What a page might do with the root entry. It runs as it stands in a browser and in Node.js.

const CLASSES = {
  Spec: { properties: { id: 'Integer', project: 'String' } },
  Item: {
    properties: {
      id: 'Integer',
      code: 'String',
      price: 'Decimal(10,2)',
      due: 'Date',
      spec: { type: 'Spec', opposite: 'items' },
    },
  },
};

const RULES = `
  context Item
    unique CodePerProject: spec.project, code
    inv Code: code.matches('[A-Z]-[0-9]+')
    check Due: due < Date('2030-01-01')
  context Spec
    inv Budget: items.price->sum() <= 0.3`;

export function verdictsOf({ compile, inferModel, OclError }) {
  const specs = [1, 2].map((id) => ({ id, project: 'Bridge' }));
  const items = [
    { id: 1, code: 'A-1', price: 0.1, due: '2029-12-31', spec: 1 },
    { id: 2, code: 'A-2', price: 0.2, due: '2030-01-01', spec: 1 },
    { id: 3, code: 'A-1', price: 0.31, due: '2029-01-01', spec: 2 },
  ];
  const objects = { Spec: specs, Item: items };
  const rules = compile({ classes: CLASSES }, RULES);
  const checked = rules.check(objects);
  const validated = rules.validate('Item', { ...items[0], code: 'oops', price: 'much' }, { among: objects });
  const watched = rules.watch(objects).change('Item', { ...items[2], code: 'b', price: 0.3 });
  let mistake;
  try {
    compile(inferModel({ specs }), 'context Spec inv: projet.size() > 0');
  } catch (error) {
    mistake = error instanceof OclError && error.message;
  }
  return { checked, validated, watched, mistake };
}
