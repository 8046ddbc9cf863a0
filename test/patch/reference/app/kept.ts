export const settings = { retries: 3 };
let cached: typeof settings | undefined;
export const lazySettings = () => (cached ??= settings);

export const authorise = () => 'real';
let first: typeof authorise | undefined;
export const route = () => (first ??= authorise)();

export class Repo {
  find() {
    return 'real';
  }
}
const stamped = (Base: typeof Repo) => class extends Base {};
export class Users extends stamped(Repo) {}
