/** For each class of a model file, its properties as `name: Type`, sorted and on one line. */
export const propertyTypesOf = (classes) =>
  Object.fromEntries(
    Object.entries(classes).map(([name, { properties }]) => [
      name,
      Object.entries(properties)
        .map(([key, { type }]) => `${key}: ${type}`)
        .sort()
        .join(', '),
    ]),
  );
