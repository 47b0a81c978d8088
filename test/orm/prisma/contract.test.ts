// One file, so that each client is generated once.
import { describeContract } from '../contract/index.js';
import { fixture } from './fixture.js';
import { describeWrites } from './writes.js';

const DIALECTS = ['postgres', 'mysql', 'sqlite'] as const;

describeContract('Prisma', fixture, DIALECTS);
describeWrites(DIALECTS);
