import { roomBeside, shortLabels, shortLength } from '../../core/folders/lenses/shortLabels';
import type { FlatNames } from '../../core/folders/tree/flatNames';
import { FloatingFile } from '../../core/folders/tree/floatingFile';
import type { Member } from '../../core/folders/tree/member';
import { forEachPaced, paced, tinySteps } from '../../core/util/async';

/** The labels of one flattened folder as the view shows them. Finding a file's namesakes takes a pass over all. */
export class Labels {
  /** By the key of the real name, then by the whole label. */
  private readonly short = new Map<string, ReadonlyMap<string, string>>();
  private names: FlatNames | undefined;

  /** Call when a file has come or gone. */
  changed(member: Member): void {
    if (member instanceof FloatingFile && this.names) this.short.delete(this.names.key(member.realName));
  }

  /** Gives a function for the labels of these members. */
  async of(names: FlatNames, members: readonly Member[]): Promise<(member: Member) => string | undefined> {
    if (names !== this.names) this.short.clear();
    this.names = names;
    const missing = new Map<string, string[]>();
    for (const member of members) {
      if (!(member instanceof FloatingFile) || (member.label?.length ?? 0) <= shortLength) continue;
      if (!this.short.has(names.key(member.realName))) missing.set(names.key(member.realName), []);
    }
    const gather = (file: FloatingFile): void => {
      const own = file.name === file.realName ? undefined : missing.get(names.key(file.realName));
      const label = own && file.label;
      if (label !== undefined) own?.push(label);
    };
    if (missing.size > 0) await forEachPaced(await names.files(), gather, tinySteps);
    for (const [key, labels] of missing)
      this.short.set(key, await paced(shortLabels([...new Set(labels)], roomBeside(key))));
    return (member) => {
      if (!(member instanceof FloatingFile)) return undefined;
      const { label, realName } = member;
      return label === undefined ? undefined : (this.short.get(names.key(realName))?.get(label) ?? label);
    };
  }
}
