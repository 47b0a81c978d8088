import { compile, defineModel, type ObjectReference, type Report, type Violation } from '../../src/index.js';

const model = defineModel({
  enums: { Status: ['DRAFT', 'SENT'] },
  classes: {
    Spec: { properties: { id: 'Integer', project: 'String' } },
    Tag: { properties: { id: 'Integer', label: 'String' } },
    Item: {
      properties: {
        id: 'Integer',
        code: 'String',
        nick: 'String?',
        status: 'Status',
        active: 'Boolean',
        approved: 'Boolean?',
        quantity: 'Integer',
        price: 'Decimal(10,2)',
        due: 'Date',
        notes: 'Sequence(String)',
        parent: { type: 'Item?', opposite: 'parts' },
        spec: 'Spec',
        tags: 'Set(Tag)',
      },
    },
    Video: { extends: 'Item', properties: { minutes: 'Integer' } },
    Booking: { properties: { id: 'Integer', room: 'String', starts: 'Date', ends: 'Date?' } },
    Step: { properties: { id: 'Integer', next: 'Step?' } },
    Task: { properties: { id: 'Integer', name: 'String', needs: 'Set(Task)' } },
  },
});

const common = { status: 'DRAFT', active: true, due: '2024-03-01', spec: 1 };
const girder = { ...common, id: 1, code: 'A-1', quantity: 2, price: 12.5, notes: ['a', 'b', 'a'], tags: [1, 2] };

const objects = {
  Spec: [{ id: 1, project: 'Bridge' }],
  Tag: [
    { id: 1, label: 'steel' },
    { id: 2, label: 'Steel' },
  ],
  Item: [
    girder,
    { ...common, id: 2, code: 'B-1', quantity: 4, price: 10, parent: 1, nick: 'bolt', approved: true, tags: [1] },
    { ...common, id: 3, code: 'B-1', quantity: 0, price: 3.25, parent: 1 },
  ],
  Booking: [
    { id: 1, room: 'Blue', starts: '2024-03-01', ends: '2024-03-05' },
    { id: 2, room: 'Blue', starts: '2024-03-04', ends: null },
    { id: 3, room: 'Red', starts: '2024-03-02', ends: '2024-03-03' },
  ],
  Step: [{ id: 1, next: 2 }, { id: 2, next: 1 }, { id: 3 }],
  Task: [
    { id: 1, name: 'Survey' },
    { id: 2, name: 'Dig', needs: [1, 3] },
    { id: 3, name: 'Drain', needs: [2, 4] },
    { id: 4, name: 'Wait until the ground has dried out after the rain', needs: [4] },
  ],
};

const named = ({ class: name, id }: ObjectReference | Violation) => (id === null ? name : `${name}#${id}`);

function linesOf({ violations }: Report): string[] {
  return violations.flatMap((violation) => {
    const { outcome, message, reason, paths, related } = violation;
    return [
      `${named(violation)} ${outcome}: ${reason}`,
      ...(message === reason ? [] : [`  message: ${message}`]),
      ...(paths.length > 0 ? [`  paths: ${paths.join(', ')}`] : []),
      ...(related.length > 0 ? [`  related: ${related.map(named).join(', ')}`] : []),
    ];
  });
}

export const explainFirstItem = (clauses: string) =>
  linesOf(compile(model, `context Item ${clauses}`).validate('Item', girder, { among: objects }));

export const explainAll = (rules: string) => linesOf(compile(model, rules).check(objects));
