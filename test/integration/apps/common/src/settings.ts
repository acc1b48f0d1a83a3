export const GREETING: string = 'hello';

export const themeFor = (prefersDark: boolean): string => (prefersDark ? 'night' : 'day');
