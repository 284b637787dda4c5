import { tasks } from "./tasks.js";

function inWorker(name, args) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.failure ? reject(new Error(data.failure)) : resolve(data.result));
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage({ name, args });
  }).finally(() => worker.terminate());
}

globalThis.harness = { inPage: (name, args) => tasks[name](...args), inWorker };
