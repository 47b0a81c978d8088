import { compile, defineModel } from 'ocl-check';
import { audit, enforce, toValidationError } from 'ocl-check/sql';
import { run, startCluster, textOf } from './cluster.mjs';

const model = defineModel(JSON.parse(textOf('model.json')));
const local = compile(model, textOf('local.ocl'));
const all = compile(model, [textOf('local.ocl'), textOf('spanning.ocl')]);

// Ctrl-C stops the servers, which is no failure to report.
let isInterrupted = false;
process.once('SIGINT', () => {
  isInterrupted = true;
});

const { coordinator, shards, stop } = await startCluster();
try {
  await run(coordinator, textOf('rows.sql'));

  console.log('An audit through the coordinator:');
  const { violations } = await audit(all, coordinator.url);
  for (const { rule, class: name, id } of violations) console.log(`  ${name} (${id.join(', ')}) breaks ${rule}`);

  console.log('Enforcing through the coordinator:');
  await enforce(local, coordinator.url).catch((error) => console.log(`  ${error.diagnostics[0].message}`));

  console.log('Enforcing on each shard, and then writing through the coordinator:');
  // A rule is installed only on rows that keep it.
  await run(coordinator, 'DELETE FROM lines; DELETE FROM orders');
  for (const shard of shards) await enforce(local, shard.url);
  for (const tenant of [1, 100]) {
    await run(coordinator, `INSERT INTO orders VALUES (${tenant}, 1, 1, 5)`).catch((error) => {
      const refusal = toValidationError(local, error);
      if (!refusal) throw error;
      console.log(
        `  An order of tenant ${tenant} with a total but no lines is refused by ${refusal.violations[0].rule}`,
      );
    });
  }

  console.log('An audit with a shard down:');
  await shards[1].stop();
  await audit(all, coordinator.url).catch((error) => console.log(`  ${error.diagnostics.at(-1).message}`));
} catch (error) {
  if (!isInterrupted) throw error;
  process.exitCode = 130;
} finally {
  await stop();
}
