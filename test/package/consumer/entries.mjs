import job from './jobs/entries.cjs';

console.log(JSON.stringify(await job((name) => import(name))));
