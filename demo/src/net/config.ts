export const host = 'localhost';
