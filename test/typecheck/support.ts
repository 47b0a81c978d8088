import { compile, type Diagnostic, defineModel, OclError } from '../../src/index.js';

export const model = defineModel({
  enums: { Status: ['DRAFT', 'SENT'], Colour: ['RED'] },
  classes: {
    Spec: { properties: { id: 'Integer', project: 'String' } },
    Tag: { properties: { id: 'Integer', label: 'String' } },
    Item: {
      properties: {
        id: 'Integer',
        code: 'String',
        status: 'Status',
        active: 'Boolean',
        quantity: 'Integer',
        price: 'Decimal(10,2)?',
        weight: 'Real',
        due: 'Date',
        created: 'DateTime',
        notes: 'Sequence(String)',
        parent: 'Item?',
        spec: { type: 'Spec', opposite: 'items' },
        tags: { type: 'Set(Tag)', opposite: 'items' },
      },
    },
    Video: { extends: 'Item', properties: { minutes: 'Integer' } },
  },
});

const describe = ({ severity, line, column, message, hint }: Diagnostic) => [
  `${severity} ${line}:${column} ${message}`,
  ...(hint ? [`  hint: ${hint}`] : []),
];

/** The errors in the rules or, if there are none, the warnings. */
export function messagesFor(text: string): string[] {
  try {
    const { warnings } = compile(model, text);
    return warnings.length > 0 ? warnings.flatMap(describe) : ['no warning'];
  } catch (error) {
    if (error instanceof OclError) return error.diagnostics.flatMap(describe);
    throw error;
  }
}
