// Serves the demo page and the editor. PORT chooses the port; 0 takes any free one.
import { startPlayground } from './server/server.js';

const DEFAULT_PORT = 5173;

async function start(port) {
  if (port) return startPlayground(Number(port));
  try {
    return await startPlayground(DEFAULT_PORT);
  } catch (error) {
    if (error.code !== 'EADDRINUSE') throw error;
    return startPlayground(0);
  }
}

const { url } = await start(process.env.PORT);
console.log(`\n  Demo page  ${url}/\n  Editor     ${url}/editor\n`);
