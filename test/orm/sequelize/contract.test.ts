import { describeContract } from '../contract/index.js';
import { fixture } from './fixture.js';

describeContract('Sequelize', fixture, ['postgres', 'mysql']);
