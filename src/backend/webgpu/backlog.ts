/** Keeps a device's commands in their order while shaders compile, so that several compile at once, off this thread. */
export class Backlog {
  private readonly held: (() => void)[] = [];
  private compiling = 0;

  get isHolding(): boolean {
    return this.compiling > 0;
  }

  /** Holds all later commands until a compilation has ended. */
  waitFor(compilation: Promise<unknown>): void {
    this.compiling++;
    void compilation.finally(() => {
      if (--this.compiling === 0) for (const command of this.held.splice(0)) command();
    });
  }

  /** Carries a command out now, or in its turn. */
  add(command: () => void): void {
    if (this.isHolding) this.held.push(command);
    else command();
  }

  /** The same, for a command with a result. */
  result<Value>(command: () => Promise<Value>): Promise<Value> {
    return new Promise((resolve) => this.add(() => resolve(command())));
  }
}
