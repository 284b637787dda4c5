/** Collects warnings. One that would recur at every step is kept once for its topic. */
export class Warnings {
  private readonly byTopic = new Map<string, string>();

  constructor(private readonly listener?: (message: string) => void) {}

  add(message: string, topic: string = message): void {
    if (this.byTopic.has(topic)) return;
    this.byTopic.set(topic, message);
    this.listener?.(message);
  }

  get messages(): string[] {
    return [...this.byTopic.values()];
  }
}
