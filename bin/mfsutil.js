#!/usr/bin/env node
// CommonJS, by the package.json beside this file: Node starts it several milliseconds sooner than a module.
require('./load.js')
  .createLoader(process.argv[2] ?? '')
  .load('src/cli/main')
  .main(process.argv.slice(2));
