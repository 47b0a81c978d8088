/** One production a line: its weight, the pattern of the type that it gives, and its template. */
export type Table = readonly (readonly [weight: number, gives: string, template: string])[];
