import { closeEverything, photographFailure } from './workbench';

afterEach(photographFailure);
after(closeEverything);
