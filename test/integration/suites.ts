import './flatten.test';
import './flatFiles.test';
import './selfTransfer.test';
import './members.test';
import './foldersFile.test';
import './changedFiles.test';
import './eclipse.test';
import './mount.test';
