import { closeEverything, recordFailure } from './workbench';

afterEach(recordFailure);
after(closeEverything);
