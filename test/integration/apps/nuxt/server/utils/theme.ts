export const themeAt = (now: number): string => themeFor(now > 0);
