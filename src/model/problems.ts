import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { throwIfErrors } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/span.js';

/** The keys that lead to a part of a definition. */
export type Place = readonly string[];

/** Finds a place in the file that a definition came from. */
export type Locator = (place: Place) => Span | undefined;

/** Collects what is wrong with a definition, so that one run lists it all. */
export class Problems {
  private readonly found: Diagnostic[] = [];

  constructor(private readonly locate?: Locator) {}

  add(place: Place, message: string, hint?: string): void {
    const placed = place.length > 0 ? `${place.join('.')}: ${message}` : message;
    this.found.push(errorAt(this.locate?.(place), placed, hint));
  }

  throwIfAny(): void {
    throwIfErrors(this.found);
  }
}
