export const greet = (): string => 'real';
