import { hash, type ValueObject } from 'immutable';
import { type Whole, wholeOf } from './decimal.js';
import { dayAtStartOf, millisecondsInUtcText } from './iso-text.js';

export const MILLISECONDS_A_DAY = 86_400_000;
export const MICROSECONDS_A_DAY = 86_400_000_000n;

/** The years 1 to 9999, which every database can hold. */
export const FIRST_DAY = -719_162;
export const LAST_DAY = 2_932_896;

const INSTANT_TEXT =
  /^(\d{4}-\d\d-\d\d)(?:[Tt ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6})\d*)?)? ?(?:[Zz]|([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/;

/** A calendar day, counted from 1970-01-01. */
export class Day implements ValueObject {
  constructor(readonly count: number) {}

  static at(count: number): Day | undefined {
    return count >= FIRST_DAY && count <= LAST_DAY ? new Day(count) : undefined;
  }

  static parse(text: string): Day | undefined {
    return text.length === 10 ? Day.at(dayAtStartOf(text)) : undefined;
  }

  get day(): Day {
    return this;
  }

  get midnight(): Instant {
    return new Instant(wholeOf(BigInt(this.count) * MICROSECONDS_A_DAY));
  }

  plusDays(days: Whole): Day | undefined {
    return Day.at(this.count + Number(days));
  }

  toDate(): Date {
    return new Date(this.count * MILLISECONDS_A_DAY);
  }

  equals(other: unknown): boolean {
    return other instanceof Day && other.count === this.count;
  }

  hashCode(): number {
    return this.count;
  }

  toString(): string {
    return this.toDate().toISOString().slice(0, 10);
  }
}

/** An instant, counted in microseconds from 1970-01-01T00:00:00Z. */
export class Instant implements ValueObject {
  constructor(readonly count: Whole) {}

  private static at(milliseconds: number, microseconds = 0): Instant | undefined {
    if (!Day.at(Math.floor(milliseconds / MILLISECONDS_A_DAY))) return undefined;
    const count = milliseconds * 1000 + microseconds;
    const isSafe = Number.isSafeInteger(count) && Number.isSafeInteger(milliseconds * 1000);
    return new Instant(isSafe ? count : wholeOf(BigInt(milliseconds) * 1000n + BigInt(microseconds)));
  }

  static of(date: Date): Instant | undefined {
    return Instant.at(date.getTime());
  }

  /** ISO 8601. Without an offset the time is in UTC, and without a time it is midnight. */
  static parse(text: string): Instant | undefined {
    const milliseconds = millisecondsInUtcText(text);
    if (!Number.isNaN(milliseconds)) return Instant.at(milliseconds);
    const [, date = '', hours = 0, minutes = 0, seconds = 0, fraction = '', sign, offsetHours = 0, offsetMinutes = 0] =
      INSTANT_TEXT.exec(text) ?? [];
    const day = Day.parse(date);
    if (!day) return undefined;
    const offset = (sign === '-' ? -1 : 1) * (Number(offsetHours) * 60 + Number(offsetMinutes));
    const second = (Number(hours) * 60 + Number(minutes) - offset) * 60 + Number(seconds);
    return Instant.at(day.count * MILLISECONDS_A_DAY + second * 1000, Number(fraction.padEnd(6, '0')));
  }

  /** Its calendar day in UTC. */
  get day(): Day {
    if (typeof this.count === 'number') {
      const rest = this.count % (1000 * MILLISECONDS_A_DAY);
      return new Day((this.count - rest) / (1000 * MILLISECONDS_A_DAY) - (rest < 0 ? 1 : 0));
    }
    return new Day(Number((BigInt(this.count) - this.sinceMidnight()) / MICROSECONDS_A_DAY));
  }

  private sinceMidnight(): bigint {
    return ((BigInt(this.count) % MICROSECONDS_A_DAY) + MICROSECONDS_A_DAY) % MICROSECONDS_A_DAY;
  }

  plusDays(days: Whole): Instant | undefined {
    const day = this.day.plusDays(days);
    return day && new Instant(wholeOf(BigInt(day.midnight.count) + this.sinceMidnight()));
  }

  toDate(): Date {
    return new Date(this.day.count * MILLISECONDS_A_DAY + Number(this.sinceMidnight() / 1000n));
  }

  equals(other: unknown): boolean {
    return other instanceof Instant && other.count === this.count;
  }

  hashCode(): number {
    return hash(String(this.count));
  }

  toString(): string {
    const fraction = `.${String(this.sinceMidnight() % 1_000_000n).padStart(6, '0')}`.replace(/\.?0*$/, '');
    return `${this.toDate().toISOString().slice(0, 19)}${fraction}Z`;
  }
}
