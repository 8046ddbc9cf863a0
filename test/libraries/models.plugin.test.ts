import { patch } from 'megaspy';
import mongoose from 'mongoose';
import { DataTypes, Sequelize } from 'sequelize';
import { expect, test } from 'vitest';

const User: any = new mongoose.Mongoose().model(
  'User',
  new mongoose.Schema({
    name: String,
    address: { city: String },
    tags: [String],
    pets: [{ name: String }],
    card: new mongoose.Schema({ last: Number }),
  }),
);
const Row = new Sequelize({ dialect: 'postgres' }).define('User', { name: DataTypes.STRING });

test.each([
  ['mongoose', () => User.hydrate({ name: 'Ann' })],
  ['Sequelize', () => Row.build({ name: 'Ann' })],
])(`%s: an attribute is patched by reference`, (_, make) => {
  const user = make();
  const patched = patch(user.name, 'x');
  expect([user.name, user.toJSON().name]).toEqual(['x', 'x']);
  patched.stop();
  expect([user.name, user.toJSON().name]).toEqual(['Ann', 'Ann']);
});

test('a document whose arrays and subdocuments are patched with plain data still works', () => {
  const user = User.hydrate({ address: { city: 'Oslo' }, pets: [{}], card: {} });
  const before = user.toJSON();
  const patches = [
    patch(user.address, { city: 'Rome' }),
    patch(user.tags, ['a']),
    patch(user.pets, [{ name: 'Rex' }]),
    patch(user.card, { last: 1 }),
  ];
  expect(user.toJSON()).toMatchObject({
    address: { city: 'Rome' },
    tags: ['a'],
    pets: [{ name: 'Rex' }],
    card: { last: 1 },
  });
  expect([user.validateSync(), user.modifiedPaths()]).toEqual([undefined, []]);
  for (const each of patches) each.stop();
  expect([user.toJSON(), user.modifiedPaths()]).toEqual([before, []]);
});
