// Text enters the page only as text nodes, so a name in a user's file can never be taken for markup.

export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element "${id}".`);
  return found as Element;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function savePng(name: string, canvas: HTMLCanvasElement): void {
  canvas.toBlob((blob) => blob && save(`${name.toLowerCase().replace(/[^\p{L}\d.]+/gu, "-")}.png`, blob));
}

export function setStatus(text: string, failed = false): void {
  Object.assign(byId("status"), { textContent: text, className: failed ? "failed" : "" });
}

/** Lets work go on in the background. If it fails, the status line says why. */
export function watch(work: Promise<unknown>): void {
  work.catch((error: unknown) => setStatus(error instanceof Error ? error.message : String(error), true));
}

/** Runs a task on request, one at a time. Requests that come meanwhile are served together afterwards. */
export function coalesced(task: () => Promise<void>): () => void {
  let queue = Promise.resolve();
  let waiting = false;
  const start = (): Promise<void> => {
    waiting = false;
    return task();
  };
  return () => {
    if (waiting) return;
    waiting = true;
    queue = queue.then(start, start);
    watch(queue);
  };
}
