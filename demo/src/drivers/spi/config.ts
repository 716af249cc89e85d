export const speed = 8000000;
