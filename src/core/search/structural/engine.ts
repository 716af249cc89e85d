import fs from 'node:fs';
import path from 'node:path';
import * as bindings from '@ast-grep/wasm/wasm_bg.js';
import { Parser } from 'web-tree-sitter';
import { getOrCreate } from '../../util/collections';
import type { Grammar } from '../query';

export const { parse } = bindings;

/** Where the build puts the WebAssembly, beside the bundle that this runs in. */
const fileOf = (name: string): string => path.join(__dirname, `${name}.wasm`);

let started: Promise<void> | undefined;
const loaded = new Map<Grammar, Promise<void>>();

/** What stands for `$` in a pattern while it is parsed, in a language whose names cannot have one. */
export function dollarIn(grammar: Grammar): string {
  return /script|tsx|java/.test(grammar) ? '$' : 'µ';
}

export function load(grammar: Grammar): Promise<void> {
  return getOrCreate(loaded, grammar, async () => {
    await (started ??= start());
    await bindings.registerDynamicLanguage({
      [grammar]: { libraryPath: fileOf(grammar), expandoChar: dollarIn(grammar) },
    });
  });
}

/** The package's own entry point imports its WebAssembly as a module, which a bundle cannot. */
async function start(): Promise<void> {
  await Parser.init({ wasmBinary: fs.readFileSync(fileOf('tree-sitter')) });
  const { instance } = await WebAssembly.instantiate(fs.readFileSync(fileOf('ast-grep')), { './wasm_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  await bindings.initializeTreeSitter();
}
