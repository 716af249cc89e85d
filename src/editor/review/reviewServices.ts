import type { PreviewStore } from '../../core/preview/previewStore';
import type { WorkerPool } from '../../core/workers/pool';
import type { ChangeService } from '../changes/changeService';
import type { FormMemory } from './formMemory';
import type { PreviewDocuments } from './previewDocuments';

/** What all previews of a window share. */
export interface ReviewServices {
  readonly changes: ChangeService;
  readonly pool: WorkerPool;
  readonly documents: PreviewDocuments;
  readonly forms: FormMemory;
  readonly store: PreviewStore;
}
