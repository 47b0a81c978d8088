import type { Adapter, AdapterFactory } from './driver-adapter.js';
import { GuardedAdapter, type Guarding } from './guarded-adapter.js';

/** Hands Prisma guarded adapters. It connects when it is first used, and again after each `$disconnect`. */
export class GuardedFactory {
  /** One that we connected ourselves. Prisma gets it next, since a database in memory lives only as long as it. */
  private spare: Promise<GuardedAdapter> | undefined;
  private readonly inUse = new Set<GuardedAdapter>();

  constructor(
    private readonly inner: AdapterFactory,
    private readonly guarding: Guarding,
    connected: Adapter,
  ) {
    this.spare = Promise.resolve(this.guarded(connected));
  }

  async connect(): Promise<GuardedAdapter> {
    const next = this.spare ?? this.connectAgain();
    this.spare = undefined;
    const adapter = await next;
    this.inUse.add(adapter);
    return adapter;
  }

  async anyAdapter(): Promise<GuardedAdapter> {
    const [adapter] = this.inUse;
    if (adapter) return adapter;
    this.spare ??= this.connectAgain().catch((error) => {
      this.spare = undefined;
      throw error;
    });
    return this.spare;
  }

  private async connectAgain(): Promise<GuardedAdapter> {
    return this.guarded((await this.inner.connect()) as Adapter);
  }

  private guarded(inner: Adapter): GuardedAdapter {
    const adapter: GuardedAdapter = new GuardedAdapter(inner, this.guarding, () => this.inUse.delete(adapter));
    return adapter;
  }
}
