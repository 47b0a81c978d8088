type Branch = Map<unknown, Branch | number>;

/**
 * Rows of keys that compare with `===`, in nested Maps. A level is made only once two rows share the keys above it,
 * so a first key that is nearly unique costs no Map for each row.
 */
export class KeyTree {
  private readonly root: Branch = new Map();

  /** `keys` holds the rows one after another, `width` keys each. */
  constructor(
    private readonly keys: readonly unknown[],
    private readonly width: number,
  ) {}

  /** Adds a row, and gives the first with the same keys, which may be the row itself. */
  add(row: number): number {
    const { keys, width } = this;
    let branch = this.root;
    for (let level = 0; level < width; level++) {
      const key = keys[row * width + level];
      const found = branch.get(key);
      if (found === undefined) {
        branch.set(key, row);
        return row;
      }
      if (typeof found !== 'number') branch = found;
      else if (level === width - 1) return found;
      else {
        const deeper: Branch = new Map();
        deeper.set(keys[found * width + level + 1], found);
        branch.set(key, deeper);
        branch = deeper;
      }
    }
    return 0;
  }

  /** The first row with these keys, or -1. */
  find(wanted: readonly unknown[]): number {
    const { keys, width } = this;
    let found: Branch | number | undefined = this.root;
    let level = 0;
    while (typeof found === 'object' && level < width) found = found.get(wanted[level++]);
    if (typeof found !== 'number') return found ? 0 : -1;
    for (; level < width; level++) if (keys[found * width + level] !== wanted[level]) return -1;
    return found;
  }
}

/** Up to this many, comparing each pair is faster than hashing. */
export const FEW = 16;

/** Equal for equal keys, and for most others not. It costs far less than comparing two strings. */
function sketchOf(key: unknown): number {
  if (typeof key === 'number') return key | 0;
  if (typeof key !== 'string' || key.length < 2) return 0;
  const { length } = key;
  const ends = key.charCodeAt(0) * 961 + key.charCodeAt(length - 2) * 31 + key.charCodeAt(length - 1);
  return (ends * 31 + length) | 0;
}

const sketches = new Int32Array(FEW);

function areSameRow(keys: readonly unknown[], width: number, first: number, second: number): boolean {
  for (let level = 0; level < width; level++)
    if (keys[first * width + level] !== keys[second * width + level]) return false;
  return true;
}

/** Whether the rows in the first `length` keys all differ. */
export function areDistinct(keys: readonly unknown[], width: number, length = keys.length): boolean {
  const rows = length / width;
  if (rows > FEW) {
    const tree = new KeyTree(keys, width);
    for (let row = 0; row < rows; row++) if (tree.add(row) !== row) return false;
    return true;
  }
  let seenBits = 0;
  for (let row = 0; row < rows; row++) {
    let sketch = 0;
    for (let level = 0; level < width; level++)
      sketch = (Math.imul(sketch, 31) + sketchOf(keys[row * width + level])) | 0;
    sketches[row] = sketch;
    const bit = 1 << sketch;
    const compared = seenBits & bit ? row : 0;
    seenBits |= bit;
    for (let earlier = 0; earlier < compared; earlier++)
      if (sketches[earlier] === sketch && areSameRow(keys, width, earlier, row)) return false;
  }
  return true;
}

/** The members that share their row of keys with another, in groups that are in the order of their first members. */
export function groupsOf<Member>(
  members: readonly Member[],
  keys: readonly unknown[],
  width: number,
  count = members.length,
): Member[][] {
  const tree = new KeyTree(keys, width);
  const groups = new Map<number, Member[]>();
  for (let row = 0; row < count; row++) {
    const first = tree.add(row);
    const member = members[row] as Member;
    if (first !== row && groups.get(first)?.push(member) === undefined)
      groups.set(first, [members[first] as Member, member]);
  }
  return [...groups].sort(([a], [b]) => a - b).map(([, group]) => group);
}
