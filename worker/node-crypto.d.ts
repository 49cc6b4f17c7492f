/** The part of `nodejs_compat` that we use: Web Crypto cannot hash inside a synchronous transaction. */
declare module "node:crypto" {
  export function createHash(algorithm: "sha256"): {
    update(text: string): unknown;
    digest(encoding: "hex"): string;
  };
}
