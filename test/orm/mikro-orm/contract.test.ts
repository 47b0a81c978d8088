import { describeContract } from '../contract/index.js';
import { fixture } from './fixture.js';

describeContract('MikroORM', fixture, ['postgres', 'sqlite']);
