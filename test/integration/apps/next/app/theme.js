const LIGHT = 'day';

export const themeFor = (prefersDark) => (prefersDark ? 'night' : LIGHT);
