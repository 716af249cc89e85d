declare module '@ast-grep/wasm/wasm_bg.js' {
  export * from '@ast-grep/wasm';
  export function __wbg_set_wasm(exports: unknown): void;
}

/** The build turns WebAssembly's text into its bytes. */
declare module '*.wat' {
  const bytes: Uint8Array;
  export default bytes;
}

/** As much as is used. TypeScript has the rest only with the types of a browser. */
declare namespace WebAssembly {
  const Module: new (bytes: Uint8Array) => object;
  const Instance: new (module: object) => { exports: unknown };
  function instantiate(
    bytes: Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: { __wbindgen_start(): void } } }>;
}
