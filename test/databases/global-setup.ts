import { startServer } from '../../examples/postgres-server.mjs';

export { freePort } from '../../examples/postgres-server.mjs';

/** Makes sure of a PostgreSQL server. The test processes start later, and so inherit its URL. */
export default async function setUp() {
  if (!process.env.OCL_TEST_MYSQL_URL) {
    if (process.env.OCL_TEST_REQUIRE_ALL === '1') {
      throw new Error('OCL_TEST_REQUIRE_ALL forbids skipping the MySQL tests, but OCL_TEST_MYSQL_URL is not set.');
    }
    console.warn('Skipping the MySQL tests. To run them, set OCL_TEST_MYSQL_URL to a MySQL or MariaDB server.');
  }
  if (process.env.OCL_TEST_POSTGRES_URL) return undefined;
  const { url, stop } = await startServer().catch((cause) => {
    throw new Error('There is no PostgreSQL to test on. Set OCL_TEST_POSTGRES_URL to use another server.', { cause });
  });
  process.env.OCL_TEST_POSTGRES_URL = url;
  return stop;
}
