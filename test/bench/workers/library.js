// Builds one use of a library in the working directory, with Rolldown and then with the plugin.
import { compareWithRolldown } from '../../support/libraries.js';

console.log(JSON.stringify(await compareWithRolldown(process.cwd(), process.argv[2])));
