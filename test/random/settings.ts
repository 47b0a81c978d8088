const DEFAULT_SEED = 20240301;

function numberFrom(variable: string, fallback: number): number {
  const text = process.env[variable];
  if (text === undefined || text === '') return fallback;
  if (!Number.isFinite(Number(text))) throw new Error(`${variable} must be a number, not '${text}'`);
  return Number(text);
}

/** Parameters for `fc.assert` and `fc.sample`. `OCL_TEST_RUNS` multiplies the runs; `OCL_TEST_SEED` sets the seed. */
export const runs = (usual: number) => ({
  numRuns: Math.max(1, Math.round(usual * numberFrom('OCL_TEST_RUNS', 1))),
  seed: numberFrom('OCL_TEST_SEED', DEFAULT_SEED),
});
