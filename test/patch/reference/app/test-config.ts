export const testConfig = { currency: 'XXX', describe: () => 'test' };
