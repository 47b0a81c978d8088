import fc from 'fast-check';

/** The decisions behind one value. Each part of the value has a branch, so it shrinks without disturbing the rest. */
interface Tree {
  readonly numbers: number[];
  readonly branches: Tree[];
}

const emptyTree = (): Tree => ({ numbers: [], branches: [] });

/** A source of decisions: random ones, or the replay of a tree. Where a replay runs out, the first option is taken. */
export class Choices {
  readonly made = emptyTree();

  constructor(private readonly source: fc.Random | Tree) {}

  /** An integer from 0 to `limit - 1`. */
  below(limit: number): number {
    return this.decide(
      (random) => random.nextInt(0, limit - 1),
      (recorded) => Math.min(recorded, limit - 1),
    );
  }

  /** Shrinks to false. */
  chance(probability: number): boolean {
    return this.weighted([false, true], (option) => (option ? probability : 1 - probability));
  }

  pick<Option>(options: readonly Option[]): Option {
    return options[this.below(options.length)];
  }

  /** At least one option must have a weight above zero. */
  weighted<Option>(options: readonly Option[], weightOf: (option: Option, index: number) => number): Option {
    const weights = options.map(weightOf);
    const firstPossible = weights.findIndex((weight) => weight > 0);
    const drawIndex = (random: fc.Random) => {
      let rest = random.nextDouble() * weights.reduce((sum, weight) => sum + weight);
      for (const [index, weight] of weights.entries()) {
        rest -= weight;
        if (rest < 0) return index;
      }
      return firstPossible;
    };
    return options[this.decide(drawIndex, (recorded) => (weights[recorded] > 0 ? recorded : firstPossible))];
  }

  branch(): Choices {
    const { source, made } = this;
    const branch = new Choices(
      source instanceof fc.Random ? source : (source.branches[made.branches.length] ?? emptyTree()),
    );
    made.branches.push(branch.made);
    return branch;
  }

  /** A list from which shrinking can drop any item. */
  several<Item>(min: number, max: number, build: (choices: Choices, index: number) => Item): Item[] {
    const list = this.branch();
    const length =
      list.source instanceof fc.Random
        ? list.source.nextInt(min, max)
        : Math.min(max, Math.max(min, list.source.branches.length));
    return Array.from({ length }, (_, index) => build(list.branch(), index));
  }

  private decide(draw: (random: fc.Random) => number, replay: (recorded: number) => number): number {
    const { source, made } = this;
    const number = source instanceof fc.Random ? draw(source) : replay(source.numbers[made.numbers.length] ?? 0);
    made.numbers.push(number);
    return number;
  }
}

/** Decisions other than the first option count most, so that hoisting and pruning win over lowering a number. */
const costOf = ({ numbers, branches }: Tree): number =>
  numbers.reduce((sum, number) => sum + (number === 0 ? 0 : 1000 + number), 0) +
  branches.reduce((sum, branch) => sum + 1 + costOf(branch), 0);

function* simplerTrees(tree: Tree): Generator<Tree> {
  const { numbers, branches } = tree;
  if (costOf(tree) === 0) return;
  yield emptyTree();
  yield* branches;
  for (const index of branches.keys()) yield { numbers, branches: branches.toSpliced(index, 1) };
  for (const [index, number] of numbers.entries()) {
    if (number > 0) yield { numbers: numbers.with(index, 0), branches };
  }
  // Later parts depend on earlier ones, as an expression does on its model, so they go first.
  for (const [index, branch] of [...branches.entries()].reverse()) {
    for (const simpler of simplerTrees(branch)) yield { numbers, branches: branches.with(index, simpler) };
  }
}

class ChoicesArbitrary<Built> extends fc.Arbitrary<Built> {
  constructor(private readonly build: (choices: Choices) => Built) {
    super();
  }

  generate(random: fc.Random): fc.Value<Built> {
    return this.valueFrom(random);
  }

  canShrinkWithoutContext(_value: unknown): _value is Built {
    return false;
  }

  shrink(_value: Built, context: unknown): fc.Stream<fc.Value<Built>> {
    const cost = costOf(context as Tree);
    return fc
      .stream(simplerTrees(context as Tree))
      .map((tree) => this.valueFrom(tree))
      .filter((value) => costOf(value.context as Tree) < cost);
  }

  private valueFrom(source: fc.Random | Tree): fc.Value<Built> {
    const choices = new Choices(source);
    return new fc.Value(this.build(choices), choices.made);
  }
}

/** Turns a plain function into an arbitrary. Shrinking reruns it on simpler decisions, so results stay well formed. */
export const arbitraryFrom = <Built>(build: (choices: Choices) => Built): fc.Arbitrary<Built> =>
  new ChoicesArbitrary(build);
