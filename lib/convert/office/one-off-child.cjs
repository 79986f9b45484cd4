// Converts one file in place with libreoffice-convert. The request comes as JSON on standard input.
const childProcess = require('node:child_process');
const { readFileSync, writeFileSync } = require('node:fs');

const REFUSED = 65;
const { file, fileName, format, launcher, profile, args } = JSON.parse(readFileSync(0, 'utf8'));

// The library always passes an empty profile, which would run with macros and links allowed.
const { execFile } = childProcess;
childProcess.execFile = (command, given, ...rest) =>
  execFile(
    command,
    given.map((argument) => (argument.startsWith('-env:UserInstallation=') ? profile : argument)),
    ...rest,
  );

const options = { fileName, sofficeBinaryPaths: [launcher], sofficeAdditionalArgs: args, asyncOptions: { times: 1 } };
require('libreoffice-convert').convertWithOptions(readFileSync(file), format, undefined, options, (error, result) => {
  if (!error) writeFileSync(file, result);
  else process.exitCode = error.signal || typeof error.code === 'number' ? 1 : REFUSED;
});
