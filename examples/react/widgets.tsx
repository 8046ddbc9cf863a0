import { Component, memo } from 'react';

export function Chart({ values }: { values: number[] }) {
  return <canvas data-values={values.join()} />;
}

export const Total = memo(function Total({ cents }: { cents: number }) {
  return <b>{cents / 100}</b>;
});

export class Banner extends Component<{ text: string }> {
  render() {
    return <aside>{this.props.text}</aside>;
  }
}
