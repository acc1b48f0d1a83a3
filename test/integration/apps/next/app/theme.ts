const LIGHT = 'day';

export const themeFor = (prefersDark: boolean): string => (prefersDark ? 'night' : LIGHT);
