// The public types. Other extensions get a `RefoldApi` by activating `refold.refold`.
import type { Buffers } from './buffers';
import type { Changes, Edits } from './changes';
import type { Folders } from './folders';
import type { References } from './references';
import type { Resources } from './resources';

export interface RefoldApi {
  readonly folders: Folders;
  readonly resources: Resources;
  readonly edits: Edits;
  readonly changes: Changes;
  readonly references: References;
  readonly buffers: Buffers;
}
