import { script } from 'unplugin-stringified';

export default defineEventHandler(() => script((now: number) => themeAt(now), Date.now()));
