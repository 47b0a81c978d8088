import { describeContract } from '../contract/index.js';
import { fixture } from './fixture.js';

describeContract('TypeORM', fixture, ['postgres', 'sqlite', 'mysql']);
