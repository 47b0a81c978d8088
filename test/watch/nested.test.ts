import fc from 'fast-check';
import { test } from 'vitest';
import { compile, inferModel } from '../../src/index.js';
import { arbitraryFrom } from '../random/choices.js';
import { runs } from '../random/index.js';
import { applyWithPreview, expectAsFullCheck } from './support.js';

const shop = compile(
  {
    classes: {
      Order: { properties: { id: 'Integer', name: 'String', lines: { type: 'OrderedSet(Line)', opposite: 'order' } } },
      Line: { properties: { id: 'Integer', order: 'Order', product: 'Product', notes: 'Sequence(Note)' } },
      Product: { properties: { id: 'Integer', price: 'Integer' } },
      Note: { properties: { text: 'String' } },
    },
  },
  `context Order
     inv Cheap('costs ' + total.toString()): total <= 4
     def: total : Integer = lines.product.price->sum()
   context Line
     unique OncePerOrder: order, product
     distinct Notes: notes by text
   context Product
     inv Popular: Line.allInstances()->select(l | l.product = self)->size() < 3
     inv Priced: price > 0
   context Note
     check Said: text <> ''`,
);

// A note is known by its position, which a watcher does not shift.
const show = ({ rule, class: name, id, outcome, message }) =>
  JSON.stringify([rule, name === 'Note' ? '' : id, outcome, rule.endsWith('Cheap') ? message : '']);

test('objects that are only nested come and go with those that hold them', () => {
  fc.assert(
    fc.property(
      arbitraryFrom((choices) => ({ choices })),
      ({ choices }) => {
        let lastId = 0;
        const products = [1, 2, 3, 4].map((id) => ({ id, price: choices.below(4) }));
        const newNote = () => ({ text: choices.pick(['', 'a', 'b']) });
        const newLine = () => ({
          id: ++lastId,
          product: choices.pick(products),
          notes: choices.several(0, 2, newNote),
        });
        const newOrder = () => ({ id: ++lastId, name: 'x', lines: choices.several(0, 3, newLine) });
        const orders = [newOrder(), newOrder()];
        const watcher = shop.watch({ Order: orders });
        const changed = (...all) => ({ changed: { Order: all } });
        const edits = [
          () => ({ added: { Order: [orders[orders.push(newOrder()) - 1]] } }),
          (order) => ({ removed: { Order: orders.splice(orders.indexOf(order), 1) } }),
          (order) => order.lines.push(newLine()) && changed(order),
          (order) => order.lines.shift() && changed(order),
          (order, line) =>
            line && { ...changed(order), removed: { Line: order.lines.splice(order.lines.indexOf(line), 1) } },
          (order, line) => line && Object.assign(line, { order }) && changed(order),
          (order, line) => line?.notes.push(newNote()) && changed(order),
          (_, line) => line?.notes.pop() && { changed: { Line: [line] } },
          (_, line) => line?.notes[0] && { changed: { Note: [Object.assign(line.notes[0], newNote())] } },
          (_, line) => line && { changed: { Product: [Object.assign(line.product, { price: choices.below(4) })] } },
          (order, line) => line && Object.assign(line, { id: ++lastId }) && changed(order),
          (order) => {
            const [other, line] = [choices.pick(orders), order.lines.pop()];
            return line && other.lines.push({ ...line, order: undefined }) && changed(other, order);
          },
          (order) => {
            const lines = order.lines.map(({ id, notes }) => ({ ...newLine(), id, notes }));
            orders[orders.indexOf(order)] = { ...order, lines };
            return changed(orders.find(({ id }) => id === order.id));
          },
        ];
        for (let count = 0; count < 30; count++) {
          const order = choices.pick(orders);
          const changes = (order ? choices.pick(edits) : edits[0])(order, order && choices.pick(order.lines));
          if (changes) applyWithPreview(watcher, changes, show);
          expectAsFullCheck(watcher, shop, { Order: orders }, show);
        }
      },
    ),
    { ...runs(40), endOnFailure: true },
  );
});

test('links that the objects of a link class give are followed, in an inferred model', () => {
  const start = () => ({
    playlists: [1, 2, 3].map((id) => ({ id, name: `list ${id}` })),
    tracks: [1, 2, 3].map((id) => ({ id, length: id })),
    playlistTracks: [{ playlistId: 1, trackId: 1 }],
  });
  const rules = compile(
    inferModel(start()),
    `context Playlist inv Short: tracks.length->sum() <= 3
     context Track inv Played: playlists->notEmpty()
     context PlaylistTrack inv Low: trackId < 3`,
  );
  const showRow = ({ rule, class: name, id, reason }) =>
    `${rule} ${name === 'PlaylistTrack' ? '' : id} ${reason.length}`;
  const id = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(fc.array(fc.tuple(id, id, id), { minLength: 15 }), (steps) => {
      const data = start();
      const { playlistTracks: rows } = data;
      const watcher = rules.watch(data);
      for (const [kind, playlistId, trackId] of steps) {
        const isNew = !rows.some((row) => row.playlistId === playlistId && row.trackId === trackId);
        const changes = [
          () => isNew && { added: { playlistTracks: [rows[rows.push({ playlistId, trackId }) - 1]] } },
          () => ({ removed: { PlaylistTrack: rows.splice(0, 1) } }),
          () => isNew && rows[0] && { changed: { PlaylistTrack: [Object.assign(rows[0], { playlistId, trackId })] } },
          () => ({ changed: { Track: [Object.assign(data.tracks[trackId % 3], { length: playlistId })] } }),
        ][kind - 1]();
        if (changes) applyWithPreview(watcher, changes, showRow);
        expectAsFullCheck(watcher, rules, data, showRow);
      }
    }),
    runs(30),
  );
});
