export const untouched = (): string => 'real';
