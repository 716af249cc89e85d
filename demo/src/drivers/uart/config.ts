export const speed = 115200;
