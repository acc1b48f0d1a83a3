// Some tools ask the registry for their latest version, whatever their telemetry setting. A test reaches only loopback.
const { fetch } = globalThis;

globalThis.fetch = async (resource, options) => {
  const { hostname } = new URL(resource.url ?? resource);
  if (!['127.0.0.1', 'localhost', ''].includes(hostname)) throw new TypeError(`${hostname} is not on this machine.`);
  return fetch(resource, options);
};
