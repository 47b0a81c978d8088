import job from './jobs/plain.cjs';

console.log(JSON.stringify(await job((name) => import(name))));
