// The tests for Windows. `npm run test:windows` runs them under Wine; on Windows, run this file with Node.
require('./jobs');
require('./in-place');
require('./paths');
require('./following');
require('./commands');
