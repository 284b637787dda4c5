import type { ReadResult } from "../results/report/output.ts";
import { bytesOf } from "./transfer.ts";
import type { Reply, Request } from "./worker/messages.ts";

export function readerOf(files: ReadonlyMap<string, Blob>, folder = ""): ReadResult {
  return (path) => Promise.resolve(files.get(folder + path)).then((content) => content && bytesOf(content));
}

/** A check or a run, in a worker of its own, and the files that it has written. */
export class Job {
  readonly results = new Map<string, Blob>();
  private readonly worker = new Worker(new URL("./worker/main.ts", import.meta.url), { type: "module" });

  constructor(request: Request, onReply: (reply: Reply) => void) {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (data.kind === "result") this.results.set(data.path, data.content);
      if (["valid", "refused", "finished", "failed"].includes(data.kind)) this.end();
      onReply(data);
    };
    this.worker.onerror = ({ message }) => {
      this.end();
      onReply({ kind: "failed", message: message || "The worker could not be loaded. Is the server still running?" });
    };
    this.send(request);
  }

  send(request: Request): void {
    this.worker.postMessage(request);
  }

  end(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
