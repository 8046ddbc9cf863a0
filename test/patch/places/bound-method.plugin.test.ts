import { boundMethod } from 'autobind-decorator';
import { bind } from 'bind-decorator';
import { Mega, patch } from 'megaspy';
import { describe, expect, test } from 'vitest';

function decorate(decorator, { prototype }) {
  const method = Object.getOwnPropertyDescriptor(prototype, 'click');
  Object.defineProperty(prototype, 'click', decorator(prototype, 'click', method));
}

describe.each([
  ['autobind-decorator', boundMethod],
  ['bind-decorator', bind],
])('a method that %s binds', (_, decorator) => {
  class Widget {
    constructor(public name = 'real') {}
    click() {
      return this.name;
    }
  }
  class Button extends Widget {
    override click() {
      return 'button';
    }
  }
  decorate(decorator, Widget);
  decorate(decorator, Button);

  test('is patched as a function, for old and new instances, and is put back', () => {
    const before = Object.getOwnPropertyDescriptor(Widget.prototype, 'click');
    const [used, unused] = [new Widget(), new Widget()];
    const listener = used.click;
    const click = patch(Widget.prototype.click, 'x');
    const widgets = [used, unused, new Widget()];
    expect(widgets.map((each) => each.click())).toEqual(['x', 'x', 'x']);
    expect([click.callCount, Mega(used.click).callCount]).toEqual([3, 3]);
    click.stop();
    expect(widgets.map((each) => each.click())).toEqual(['real', 'real', 'real']);
    expect(used.click).toBe(listener);
    expect(Object.getOwnPropertyDescriptor(Widget.prototype, 'click')).toEqual(before);
  });

  test('stays bound under a spy, which sees every call', () => {
    const spied = patch.spy(Widget.prototype.click);
    const widget = new Widget('a');
    const { click } = widget;
    expect([click(), widget.click(), new Widget('b').click()]).toEqual(['a', 'a', 'b']);
    expect([spied.callCount, widget.click === click]).toEqual([3, true]);
  });

  test("leaves a subclass's method, and what an instance was given, as they are", () => {
    const [button, widget] = [new Button(), new Widget()];
    button.click();
    Object.defineProperty(widget, 'click', { value: () => 'own', configurable: true });
    patch(Widget.prototype.click, 'x');
    expect([Object.hasOwn(button, 'click'), widget.click()]).toEqual([true, 'own']);
  });

  test.each([true, false])('is patched for one instance (used before: %s)', (isUsed) => {
    const widget = new Widget();
    if (isUsed) widget.click();
    const click = patch(widget.click, 'x');
    expect([widget.click(), new Widget().click()]).toEqual(['x', 'real']);
    click.stop();
    expect(widget.click()).toBe('real');
  });

  test.concurrent.each(['a', 'b'])('is patched for concurrent test %s alone', async (value) => {
    patch(Widget.prototype.click, value);
    await new Promise((resolve) => setImmediate(resolve));
    expect(new Widget().click()).toBe(value);
  });
});
