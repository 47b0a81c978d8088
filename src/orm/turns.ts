/** Runs pieces of work one after another, in the order in which they are handed in. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Result>(work: () => PromiseLike<Result>): Promise<Result> {
    const turn = this.last.then(work);
    this.last = turn.catch(() => {});
    return turn;
  }
}
