/** The fields in which drivers and ORMs say what went wrong. Any may be absent, or of another type. */
export type ErrorFields = Readonly<Record<string, unknown>>;

/** Where wrappers keep the error that they wrap: the standard's, then Sequelize's, TypeORM's and Prisma's. */
const WRAPPED_UNDER = ['cause', 'original', 'parent', 'driverError', 'meta', 'driverAdapterError'];

const MOST_LAYERS = 20;

/** The error and all that it wraps, outermost first. */
export function errorsWithin(thrown: unknown): ErrorFields[] {
  const found = new Set<ErrorFields>();
  const add = (value: unknown) => {
    if (typeof value === 'string') found.add({ message: value });
    else if (typeof value === 'object' && value !== null && found.size < MOST_LAYERS) found.add(value as ErrorFields);
  };
  add(thrown);
  for (const error of found) for (const key of WRAPPED_UNDER) add(error[key]);
  return [...found];
}

export const textsIn = (error: ErrorFields, ...keys: readonly string[]): string[] =>
  keys.map((key) => error[key]).filter((value) => typeof value === 'string');
