import _ from 'lodash';

export interface DeliveryRules {
  fees: { standard: number; express: number };
}

export const rules: DeliveryRules = { fees: { standard: 300, express: 900 } };

export function deliveryFee(overrides: { fees?: Partial<DeliveryRules['fees']> } = {}): number {
  // The bug: this should merge into a new object.
  const { fees } = _.merge(rules, overrides);
  return fees.standard;
}
