import {
  type Diagnostic,
  defineModel,
  OclError,
  type Report,
  ValidationError,
  type Violation,
} from '../../src/index.js';

export const model = defineModel({
  enums: { Status: ['DRAFT', 'SENT'] },
  classes: {
    Spec: { properties: { id: 'Integer', project: 'String' } },
    Tag: { properties: { id: 'Integer', label: 'String?' } },
    Item: {
      properties: {
        id: 'Integer',
        code: 'String?',
        status: 'Status?',
        price: 'Decimal(10,2)?',
        notes: 'Sequence(String)',
        parent: 'Item?',
        spec: { type: 'Spec?', opposite: 'items' },
        tags: { type: 'Set(Tag)', opposite: 'items' },
      },
    },
    Booking: {
      properties: { id: 'Integer', room: 'String?', starts: 'Integer?', ends: 'Integer?', cancelled: 'Boolean?' },
    },
  },
});

/** Gives the rows the ids 1, 2, 3 and so on. */
export const numbered = (...rows: object[]) => rows.map((row, index) => ({ id: index + 1, ...row }));

export const idsIn = ({ violations }: Report) => violations.map(({ id }) => id);

export const rulesIn = ({ violations }: Report) => violations.map(({ rule }) => rule);

export const messagesIn = ({ violations }: Report) => violations.map(({ message }) => message);

function thrownBy<Thrown>(action: () => unknown, kind: new (...details: never[]) => Thrown): Thrown {
  try {
    action();
  } catch (error) {
    if (error instanceof kind) return error;
    throw error;
  }
  throw new Error(`no ${kind.name} was thrown`);
}

export const errorsOf = (action: () => unknown): readonly Diagnostic[] => thrownBy(action, OclError).diagnostics;

export const refusalOf = (action: () => unknown): string =>
  errorsOf(action)
    .map(({ message, hint }) => (hint ? `${message}; ${hint}` : message))
    .join('\n');

export const violationsOf = (action: () => unknown): readonly Violation[] =>
  thrownBy(action, ValidationError).violations;
