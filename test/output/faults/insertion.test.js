const { suite } = require('../../support/suite');
const { testCreation, testFailures, testSignals } = require('./each-call');

const test = suite('faults: an insertion, and a file that is created');

testFailures(test, 'insertion', /EIO|short/);
testSignals(test, 'insertion');
testCreation(test);

test.run();
