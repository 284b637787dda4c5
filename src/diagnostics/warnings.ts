/** Collects warnings. One that would recur at every step is kept once for its topic. */
export class Warnings {
  private readonly byTopic: Map<string, string>;

  /** The listener is not told again of the `earlier` entries. */
  constructor(
    private readonly listener?: (message: string) => void,
    earlier?: Iterable<readonly [string, string]>,
  ) {
    this.byTopic = new Map(earlier);
  }

  add(message: string, topic: string = message): void {
    if (this.byTopic.has(topic)) return;
    this.byTopic.set(topic, message);
    this.listener?.(message);
  }

  get entries(): [topic: string, message: string][] {
    return [...this.byTopic];
  }

  get messages(): string[] {
    return [...this.byTopic.values()];
  }
}
