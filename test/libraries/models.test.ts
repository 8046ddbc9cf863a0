// mongoose and Sequelize, with no database.
import { Mega, mock, patch, spy } from 'megaspy';
import mongoose from 'mongoose';
import { DataTypes, Sequelize } from 'sequelize';
import { describe, expect, test } from 'vitest';

const schema = new mongoose.Schema({
  name: { type: String, required: true },
  nick: String,
  code: { type: String, get: (code) => code?.toUpperCase() },
  address: { city: String, geo: { lat: Number } },
  tags: [String],
  pets: [{ name: String }],
  card: new mongoose.Schema({ last: Number }),
});
schema.virtual('greeting').get(function () {
  return `Hi ${this.name}`;
});
const User: any = new mongoose.Mongoose().model('User', schema);
const ID = '1'.repeat(24);
const loaded = (): any =>
  User.hydrate({
    _id: ID,
    name: 'Ann',
    code: 'a',
    address: { city: 'Oslo' },
    tags: ['a'],
    pets: [{ _id: ID, name: 'Rex' }],
    card: { _id: ID, last: 1 },
  });

const Row = new Sequelize({ dialect: 'postgres' }).define('User', {
  name: DataTypes.STRING,
  nick: DataTypes.STRING,
  code: {
    type: DataTypes.STRING,
    get() {
      return this.getDataValue('code')?.toUpperCase();
    },
  },
  greeting: {
    type: DataTypes.VIRTUAL,
    get() {
      return `Hi ${this.get('name')}`;
    },
  },
});
const built = (): any =>
  Row.build({ id: 1, name: 'Ann', code: 'a' }, { isNewRecord: false, raw: true });

const SPIES: [string, (value: any) => any][] = [
  ['spy', (value) => spy(value)],
  ['a deep spy', (value) => spy(value, { deep: true })],
  ['spy.inPlace', (value) => spy.inPlace(value)],
  ['a deep spy.inPlace', (value) => spy.inPlace(value, { deep: true })],
];
const MODELS = [
  { library: 'mongoose', make: loaded, modified: (user) => user.modifiedPaths() },
  { library: 'Sequelize', make: built, modified: (user) => user.changed() || [] },
];

const told = (double) =>
  Mega(double).changes.map(({ path, before, after }) => [path, before, after]);
const eventsOf = (double) => Mega(double).changes.map(({ event }) => event?.path);

describe.each(MODELS)('$library', ({ make, modified }) => {
  describe.each(SPIES)('under %s', (_, spyOn) => {
    test('an assignment is told by its attribute, with its event', () => {
      const user = spyOn(make());
      user.name = 'Bo';
      expect(told(user)).toEqual([['User.name', 'Ann', 'Bo']]);
      expect(Mega(user).changes[0].event).toMatchObject({ kind: 'set', path: 'User.name' });
      expect(['name', 'code', 'nick'].map((key) => Mega(user).changed(key))).toEqual([
        true,
        false,
        false,
      ]);
      expect(modified(user)).toEqual(['name']);
    });

    test('set() is told by its attribute, with its call', () => {
      const user = spyOn(make());
      user.set({ nick: 'A' });
      expect(told(user)).toEqual([['User.nick', undefined, 'A']]);
      expect(eventsOf(user)).toEqual(['User.set']);
    });

    test('a read is no change', async () => {
      const user = spyOn(make());
      expect([user.greeting, user.get('name'), user.toJSON().name]).toEqual([
        'Hi Ann',
        'Ann',
        'Ann',
      ]);
      await user.validate({ hooks: false });
      JSON.stringify([user, user.address?.geo, user.pets?.[0].name, user.validateSync?.()]);
      expect(told(user)).toEqual([]);
      expect(modified(user)).toEqual([]);
    });

    test('a patch is seen by what derives from the attribute, and leaves no trace', () => {
      const user = spyOn(make());
      const patched = patch.object(user, 'name', 'x');
      expect([user.name, user.get('name'), user.toJSON().name]).toEqual(['x', 'x', 'x']);
      expect([user.greeting, modified(user)]).toEqual(['Hi x', []]);
      patched.stop();
      expect([user.toJSON(), modified(user), told(user)]).toEqual([make().toJSON(), [], []]);
    });
  });

  test('what is assigned under a patch is taken back, with its mark', () => {
    const user = make();
    const patches = [patch.object(user, 'name', 'x'), patch.object(user, 'nick', 'x')];
    user.name = 'y';
    expect([user.toJSON().name, modified(user)]).toEqual(['y', ['name']]);
    for (const each of patches) each.stop();
    expect([user.toJSON(), modified(user)]).toStrictEqual([make().toJSON(), []]);
  });

  test('what was modified before a patch stays so', () => {
    const user = make();
    user.name = 'Bo';
    patch.object(user, 'name', 'x').stop();
    expect([user.name, modified(user)]).toEqual(['Bo', ['name']]);
  });

  test.each(['code', 'greeting'])('a patch of %s, which has a getter, reads as given', (key) => {
    const user = make();
    const patched = patch.object(user, key, 'x');
    expect(user[key]).toBe('x');
    patched.stop();
    expect([user[key], Object.hasOwn(user, key)]).toEqual([make()[key], false]);
  });

  test('patch.getter stands in for an attribute', () => {
    const user = make();
    const patched = patch.getter(user, 'name').returns('x');
    expect(user.name).toBe('x');
    patched.stop();
    expect(user.name).toBe('Ann');
  });

  test('a property that is no attribute is a change too', () => {
    const user = spy(make());
    user.note = 1;
    expect(told(user)).toEqual([['User.note', undefined, 1]]);
  });

  test('two are compared by their attributes', () => {
    const [save, user] = [mock.fn(), make()];
    user.name = 'Bo';
    user.name = 'Ann';
    save(user);
    expect(Mega(save).calledWith(make())).toBe(true);
    expect(Mega(save).calledWith(make().set('name', 'Bo'))).toBe(false);
  });
});

describe('inside a mongoose document', () => {
  test.each([SPIES[1], SPIES[3]])('%s tells each change by its path', (name, spyOn) => {
    const user = spyOn(loaded());
    user.address.city = 'Rome';
    user.tags.push('b');
    user.pets[0].name = 'Tom';
    user.card.last = 2;
    expect(told(user)).toEqual([
      ['User.address.city', 'Oslo', 'Rome'],
      ['User.tags[1]', undefined, 'b'],
      ['User.pets[0].name', 'Rex', 'Tom'],
      ['User.card.last', 1, 2],
    ]);
    expect(eventsOf(user)).toEqual([
      'User.address.city',
      // The array's proxy hands out its methods past any accessor.
      name.includes('inPlace') ? undefined : 'User.tags.push',
      'User.pets[0].name',
      'User.card.last',
    ]);
    expect(user.directModifiedPaths()).toEqual([
      'address.city',
      'tags',
      'pets.0.name',
      'card.last',
    ]);
  });

  test('a nested path can be asked itself', () => {
    const user = spy(loaded(), { deep: true });
    user.address.city = 'Rome';
    expect(told(user.address)).toEqual([['User.address.city', 'Oslo', 'Rome']]);
    expect(Mega(user.address).changed('city')).toBe(true);
  });

  test('a document and its array are matched as they were at the call', () => {
    const [save, user] = [mock.fn(), loaded()];
    save(user, user.tags);
    user.tags.push('b');
    user.pets[0].name = 'Tom';
    expect(Mega(save).calledWith(loaded(), ['a'])).toBe(true);
  });

  test('a validation that fails is no change', () => {
    const user = spy(new User({}));
    expect(user.validateSync().message).toContain('name');
    expect(told(user)).toEqual([]);
  });

  test('a nested path equals its data', () => {
    const [send, user] = [mock.fn(), loaded()];
    send(user.address, user.tags);
    expect(Mega(send).calledWith({ city: 'Oslo', geo: {} }, ['a'])).toBe(true);
    expect(Mega(send).calledWith({ city: 'Rome', geo: {} }, ['a'])).toBe(false);
  });

  test.each<[string, (user: any) => [object, any]]>([
    ['address.city', (user) => [user.address, 'city']],
    ['address.geo.lat', (user) => [user.address.geo, 'lat']],
    ['tags.0', (user) => [user.tags, 0]],
    ['pets.0.name', (user) => [user.pets[0], 'name']],
    ['card.last', (user) => [user.card, 'last']],
  ])('a patch of %s is seen by the document, and leaves no trace', (path, placeIn) => {
    const user = loaded();
    const [owner, key] = placeIn(user);
    const patched = patch.object<any, any>(owner, key, 7);
    expect([user.get(path), JSON.stringify(user).includes('7')]).toEqual([7, true]);
    patched.stop();
    const data = (each) => each.toObject({ minimize: false });
    expect([data(user), user.modifiedPaths()]).toEqual([data(loaded()), []]);
  });
});
