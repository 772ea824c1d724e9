import { runProgram } from './program.js';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // EPIPE means that the reader, such as `head`, closed the pipe.
  if (error.code !== 'EPIPE') throw error;
});

void runProgram(process.argv.slice(2));
