export const MAX_BODY_BYTES = 64 * 1024;

const LANGUAGES = ['js', 'ts'];
/** Not `report`, which writes a file, nor the limits. The plugin checks the values. */
const EDITABLE_OPTIONS = ['carry', 'minify', 'target'];

/** A request that is answered with this status and message. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** Refuses what another site makes a browser send, also under a name of its own that resolves to this machine. */
export function checkSender({ method, headers, socket }) {
  const hosts = ['localhost', '127.0.0.1'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!hosts.includes(headers.host)) throw new Refusal(403, `The playground answers only as ${hosts.join(' or ')}.`);

  const isFollowedLink = method === 'GET' && headers['sec-fetch-dest'] === 'document';
  const isOtherSite = /^(cross|same)-site$/.test(headers['sec-fetch-site'] ?? '') && !isFollowedLink;
  const isOtherOrigin = headers.origin !== undefined && headers.origin !== `http://${headers.host}`;
  if (isOtherSite || isOtherOrigin) throw new Refusal(403, 'The playground refuses requests from other origins.');
}

async function readJson(request) {
  if (!/^application\/json(;|$)/.test(request.headers['content-type'] ?? '')) {
    throw new Refusal(415, 'The body must be application/json.');
  }
  const chunks = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new Refusal(413, `The editor takes at most ${MAX_BODY_BYTES / 1024} KiB of code.`);
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch (error) {
    throw new Refusal(400, `The body is not JSON: ${error.message}`);
  }
}

/** The checked body of a request to compile. */
export async function readCompileRequest(request) {
  const { code, language = 'js', options = {} } = (await readJson(request)) ?? {};
  if (typeof code !== 'string') throw new Refusal(400, '`code` must be a string.');
  if (!LANGUAGES.includes(language)) throw new Refusal(400, `\`language\` must be ${LANGUAGES.join(' or ')}.`);
  if (options?.constructor !== Object || Object.keys(options).some((name) => !EDITABLE_OPTIONS.includes(name))) {
    throw new Refusal(400, `\`options\` must be an object with no more than ${EDITABLE_OPTIONS.join(', ')}.`);
  }
  return { code, language, options };
}
