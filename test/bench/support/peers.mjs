/** Each turns a rule, in the library's own terms, into a test of one object, by the fastest means that it has. */
export const peers = {
  async 'OCL.js'(expression) {
    const loaded = await import('@stekoe/ocl.js');
    const engine = (loaded.OclEngine ?? loaded.default.OclEngine).create();
    const query = engine.createQuery(expression);
    return (object) => engine.evaluateQuery(object, query);
  },

  async 'cel-js'({ variables, expression }) {
    const { Environment } = await import('@marcbachmann/cel-js');
    const environment = new Environment();
    for (const [name, type] of Object.entries(variables)) environment.registerVariable(name, type);
    return environment.parse(expression);
  },

  async 'json-logic-engine'(logic) {
    const { LogicEngine } = await import('json-logic-engine');
    return new LogicEngine().build(logic);
  },

  async Ajv(schema) {
    const { Ajv } = await import('ajv');
    return new Ajv({ strict: false, messages: false }).compile(schema);
  },

  async Zod(schemaFrom) {
    const z = await import('zod');
    const schema = z.compile(schemaFrom(z), { strict: true });
    return (object) => z.validate(schema, object);
  },
};
