import { inject } from "vitest";

const files: Record<string, string> = inject("recordings");

export function recording(name: string) {
  return JSON.parse(files[`${name}.json`]);
}

/** Every recording whose name starts so. */
export function recordingsOf(prefix: string) {
  const names = Object.keys(files).filter((name) => name.startsWith(prefix));
  return names.map((name) => JSON.parse(files[name]));
}
