import { LineColours } from '../../core/colours/lineColours';
import type { ThemeKind, WantedLine } from '../../core/colours/types';
import { Lines } from '../../core/edits/lines';
import { linesBefore } from '../../core/preview/linesBefore';
import { textsOfPart } from '../../core/preview/partItems';
import type { Item } from '../../core/preview/proposal';
import type { Paint } from '../../core/preview/rows';
import { colourSetup } from '../platform/colourSetup';
import type { ReviewServices } from './reviewServices';

/** The syntax colours of one page's rows, in the theme that it has. */
export class PageColours {
  private theme: { lines: LineColours; scopes: ReadonlyMap<string, string> } | undefined;

  constructor(private readonly services: ReviewServices) {}

  useTheme(id: string, kind: ThemeKind): void {
    const { setup, scopes } = colourSetup(id, kind);
    this.theme = { lines: new LineColours(this.services.pool, setup), scopes };
  }

  drop(): void {
    this.theme?.lines.drop();
  }

  /** @param unknown Gets the lines whose colours are not known yet. */
  paintFor(item: Item, unknown: WantedLine[]): Paint {
    return (line) => this.theme?.lines.of(identityOf(item), line) ?? void unknown.push(line);
  }

  /** False if the theme is not known yet. */
  async learn(item: Item, wanted: readonly WantedLine[], isWanted: () => boolean): Promise<boolean> {
    const { theme } = this;
    if (!theme) return false;
    const { editors, disk } = this.services.changes;
    const texts = item.kind === 'text' ? undefined : textsOfPart(item.planned, editors);
    const file = {
      identity: identityOf(item),
      name: disk.paths.name(item.location),
      scope: theme.scopes.get(editors.settings.languageOf(item.location)),
      lines: item.kind === 'text' ? linesBefore(item) : new Lines(texts?.before || (texts?.after ?? '')),
    };
    await theme.lines.learn(file, wanted, isWanted);
    return true;
  }
}

/** The next query of a search has other items on the same texts. */
function identityOf(item: Item): object {
  return item.kind === 'text' ? (item.file.text.snapshot.document ?? item.file.text.snapshot.file ?? item) : item;
}
