import type { Replacement } from '../edits/replacements';

/** One file, folder or link of a tree. `path` leads to it from the tree's root. */
export type DiskItem = { readonly path: readonly string[] } & (
  | { readonly type: 'file'; readonly bytes: Uint8Array; readonly mode?: number }
  | { readonly type: 'folder'; readonly mode?: number }
  | { readonly type: 'link'; readonly target: string }
);

/** `true` uses the trash where there is one. `only` is for a user who was promised it: without one, nothing is deleted. */
export type TrashUse = boolean | 'only';

export interface TreeOperation {
  readonly kind: 'create' | 'delete';
  readonly location: string;
  /** Parents come before their children. */
  readonly items: readonly DiskItem[];
  readonly trash?: TrashUse;
}

export interface MoveOperation {
  readonly kind: 'move';
  readonly from: string;
  readonly to: string;
  readonly announce?: boolean;
}

export interface WriteOperation {
  readonly kind: 'write';
  readonly location: string;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
  /** Whether to write even while an editor has unsaved edits of the file. */
  readonly force?: boolean;
}

export interface ModeOperation {
  readonly kind: 'mode';
  readonly location: string;
  readonly before: number;
  readonly after: number;
}

export interface DocumentState {
  readonly text: string;
  readonly dirty: boolean;
  /** What is on disk meanwhile; undefined for an untitled document. */
  readonly bytes?: Uint8Array;
}

/** A change of a document that has unsaved edits before it or after it. */
export interface EditOperation {
  readonly kind: 'edit';
  readonly location: string;
  readonly before: DocumentState;
  readonly after: DocumentState;
  /** The way from one text to the other, where it is known. Not stored. */
  readonly replacements?: readonly Replacement[];
  /** Whether its save lets formatters in. Not stored. */
  readonly formatting?: boolean;
}

/** A step that holds all it needs to be checked, done and undone. The journal stores these. */
export type Operation = (TreeOperation | MoveOperation | WriteOperation | ModeOperation | EditOperation) & {
  /** Found to be so already. It is neither run nor rolled back, but reversing the change reverses it too. */
  readonly settled?: true;
};

/** A step on content that is too large to keep, which therefore has no journal, no undo and no history. */
export type UnkeptOperation = { readonly kind: 'unkept'; readonly location: string } & (
  | { readonly does: 'delete'; readonly trash?: TrashUse }
  | { readonly does: 'copy'; readonly source: string }
  | { readonly does: 'write'; readonly bytes: Uint8Array }
);

export type AnyOperation = Operation | UnkeptOperation;

/** Unsaved text whose editor has to follow a move. */
export interface CarriedText {
  /** Where its file is before the change. */
  readonly location: string;
  readonly text: string;
}

/** Law: an operation followed by its inverse changes nothing. */
export function inverseOf(operation: Operation): Operation {
  switch (operation.kind) {
    case 'create':
    case 'delete':
      return {
        kind: operation.kind === 'create' ? 'delete' : 'create',
        location: operation.location,
        items: operation.items,
      };
    case 'move':
      return { kind: 'move', from: operation.to, to: operation.from, announce: operation.announce };
    case 'write':
      return { kind: 'write', location: operation.location, before: operation.after, after: operation.before };
    case 'mode':
      return { kind: 'mode', location: operation.location, before: operation.after, after: operation.before };
    case 'edit':
      return { kind: 'edit', location: operation.location, before: operation.after, after: operation.before };
  }
}

export function locationsOf(operation: AnyOperation): string[] {
  return operation.kind === 'move' ? [operation.from, operation.to] : [operation.location];
}

/** The operations in a stage are independent and run together; stages run one after another. */
export function stagesOf(operations: readonly Operation[]): Operation[][] {
  const stages: Operation[][] = [];
  let written = new Set<string>();
  for (const operation of operations) {
    const last = stages.at(-1);
    if (operation.kind === 'write' && last?.[0]?.kind === 'write' && !written.has(operation.location)) {
      last.push(operation);
    } else {
      stages.push([operation]);
      written = new Set();
    }
    if (operation.kind === 'write') written.add(operation.location);
  }
  return stages;
}

export function sameBytes(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && Buffer.compare(a, b) === 0);
}
