// Where a worker thread starts. It has the same modules and bytecode as the command that it works for.
const { name } = require('node:worker_threads').workerData;
require('./load.js').createLoader(name).load('src/cli/jobs/worker').serveJob();
