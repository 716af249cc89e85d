import type { Paths } from '../../storage/paths';
import { labelReadings } from './conflictNames';
import type { Member } from './member';

/** A real folder at or below a flattened one. All of its files share this object. */
export class FlatSource {
  /** @param path The way from the flattened folder, with slashes; empty for that folder itself. */
  constructor(
    readonly paths: Paths,
    readonly location: string,
    readonly path: string,
  ) {}

  /** What its files get in a clash. Unlike `replaceAll`, `join` gives one string and not a tree of them. */
  get label(): string {
    return this.path === '' ? this.paths.name(this.location) || 'root' : this.path.split('/').join('-');
  }
}

/** There may be a million of these, so each holds no more than it must. */
export class FloatingFile implements Member {
  /** @param state `arriving` and `displaced` occur only within a `Naming`. */
  constructor(
    readonly name: string,
    readonly realName: string,
    readonly source: FlatSource,
    public state: 'arriving' | 'displaced' | 'present' | 'gone' = 'gone',
  ) {}

  get present(): boolean {
    return this.state === 'present';
  }

  get type(): 'file' {
    return 'file';
  }

  get kind(): 'floating' {
    return 'floating';
  }

  /** Undefined if it shows under its real name. */
  get label(): string | undefined {
    const { name, realName } = this;
    return name === realName ? undefined : [...labelReadings(name)].find((each) => each.name === realName)?.label;
  }

  get location(): string {
    return this.source.paths.child(this.source.location, this.realName);
  }
}
