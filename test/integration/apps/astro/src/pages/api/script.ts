import { script } from 'unplugin-stringified';
import { themeFor } from '../../settings';

export const GET = () => new Response(script((now: number) => themeFor(now > 0), Date.now()));
