const serials = new WeakMap<object, number>();
let lastSerial = 0;

/** A number that stands for an object as long as it lives. It has 32 bits, so that it can serve as a hash. */
export function serialOf(object: object): number {
  if (!serials.has(object)) serials.set(object, ++lastSerial | 0);
  return serials.get(object) ?? 0;
}
