// The command would also look for a newer release, and may put the server in the background.
import { dev } from 'astro';

await dev({ server: { host: process.env.HOST, port: Number(process.env.PORT) } });
