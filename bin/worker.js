// Where a worker thread starts. It has the same bundle and bytecode as the command that it works for.
require('./load.js').loadBundle(require('node:worker_threads').workerData.name).work();
