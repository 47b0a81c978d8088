/** So many searches cost about as much as hashing every object. */
const MOST_SEARCHES = 200;

/** Where each object first is in a list. Few are ever asked for, so the list is not hashed until many have been. */
export class Positions {
  private readonly known = new Map<object, number>();
  private searches = 0;
  private strangers = 0;

  constructor(private readonly list: readonly object[]) {}

  /** Finds several in one pass. */
  find(objects: readonly object[]): void {
    const wanted = objects === this.list ? undefined : new Set(objects);
    for (let position = 0; position < this.list.length; position++) {
      const object = this.list[position] as object;
      if ((!wanted || wanted.has(object)) && !this.known.has(object)) this.known.set(object, position);
    }
  }

  /** An object that is not in the list gets a position after its end. */
  of(object: object): number {
    if (!this.known.has(object) && ++this.searches === MOST_SEARCHES) this.find(this.list);
    let position = this.known.get(object);
    if (position === undefined) {
      position = this.searches < MOST_SEARCHES ? this.list.indexOf(object) : -1;
      if (position < 0) position = this.list.length + this.strangers++;
      this.known.set(object, position);
    }
    return position;
  }
}
