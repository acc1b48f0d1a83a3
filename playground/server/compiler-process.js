// The process that `Compiler` starts. It answers each message with one message.
import { compile } from './compile.js';

process.on('message', async (request) => process.send(await compile(request)));
process.on('disconnect', () => process.exit());
