export default {
  modules: [['unplugin-stringified/nuxt', { strict: true, report: 'sites.json' }]],
  srcDir: 'src',
  // What the settings export is used with no import, on both sides.
  imports: { dirs: ['settings.ts'] },
  nitro: { imports: { dirs: ['src'] } },
  app: { head: { link: [{ rel: 'icon', href: 'data:,' }] } },
  compatibilityDate: '2026-01-01',
  devtools: { enabled: false },
  telemetry: false,
};
