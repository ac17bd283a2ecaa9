// What the browser keeps.

export function recall<T>(key: string): T | undefined {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns false if the browser has no room. */
export function keep(key: string, value: unknown): boolean {
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** A key of this tab's own, which lasts through a reload. A new tab takes over what another left under the same stem. */
export function tabKey(stem: string): string {
  const known = sessionStorage.getItem(stem);
  if (known) return known;
  const own = `${stem} ${crypto.randomUUID()}`;
  sessionStorage.setItem(stem, own);
  const left = Object.keys(localStorage).find((key) => key.startsWith(`${stem} `));
  if (left && keep(own, recall(left))) keep(left, undefined);
  return own;
}

export function download(name: string, contents: string, type: string): void {
  const link = Object.assign(document.createElement("a"), {
    download: name,
    href: URL.createObjectURL(new Blob([contents], { type })),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
