import { script } from 'unplugin-stringified';
import { themeFor } from './settings';

export const loader = () => new Response(script((now: number) => themeFor(now > 0), Date.now()));
