// What the browser keeps. A tab's own copy comes first, so that two tabs on one file do not take each other's.

export function recall<T>(key: string): T | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns false if the browser has no room. */
export function keep(key: string, value: unknown): boolean {
  try {
    const text = JSON.stringify(value ?? null);
    // Clearing leaves another tab's copy alone.
    const isOthers =
      value === undefined &&
      localStorage.getItem(key) !== sessionStorage.getItem(key) &&
      sessionStorage.getItem(key) !== null;
    if (!isOthers) localStorage.setItem(key, text);
    sessionStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

export function download(name: string, contents: string, type: string): void {
  const link = Object.assign(document.createElement("a"), {
    download: name,
    href: URL.createObjectURL(new Blob([contents], { type })),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
