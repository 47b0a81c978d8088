// The main job, with nothing but ocl-check installed. `load` is `import` or `require`.
module.exports = async (load) => {
  const { compile, inferModel, OclError, uniqueTogether, ValidationError } = await load('ocl-check');
  const { audit, violationQueries } = await load('ocl-check/sql');
  const { createGuard } = await load('ocl-check/orm');

  const specs = [
    { id: 1, project: 'Bridge' },
    { id: 2, project: 'Bridge' },
  ];
  const items = [
    { id: 1, code: 'A-1', specId: 1 },
    { id: 2, code: 'A-1', specId: 2 },
    { id: 3, code: 'oops', specId: 2 },
  ];
  const rules = compile(inferModel({ specs, items }), [
    uniqueTogether('Item', ['spec.project', 'code'], { name: 'CodePerProject' }),
    "context Item inv Code: code.matches('[A-Z]-[0-9]')",
  ]);
  const refusal = await (async () => rules.assert('Item', items[2], { among: { Spec: specs } }))().catch(
    (error) => error,
  );
  const missingDriver = await audit(rules, 'postgres://user@127.0.0.1/shop').catch((error) => error);

  return {
    violations: rules.check({ Spec: specs, Item: items }).violations.map(({ rule, id }) => `${rule} ${id}`),
    refusal: [refusal.name, refusal instanceof ValidationError],
    query: violationQueries(rules, { dialect: 'postgres' })[0].queries[0],
    missingDriver: [missingDriver.message, missingDriver instanceof OclError],
    createGuard: typeof createGuard,
  };
};
