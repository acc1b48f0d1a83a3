// Stands where a webpack project has a TypeScript loader or a minifier.
module.exports = function (code, map) {
  const done = this.async();
  const loader = /\.[cm]?([jt]sx?)$/.exec(this.resourcePath)[1];
  const inline = map
    ? `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`
    : '';
  import('esbuild')
    .then(({ transform }) =>
      transform(code + inline, { loader, sourcefile: this.resourcePath, sourcemap: true, ...this.getOptions() }),
    )
    .then((result) => done(null, result.code, JSON.parse(result.map)), done);
};
