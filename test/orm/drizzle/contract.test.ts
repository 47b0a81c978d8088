import { describeContract } from '../contract/index.js';
import { fixture } from './fixture.js';

describeContract('Drizzle', fixture, ['postgres', 'mysql']);
