/**
 * What has changed of a member.
 * `type` and `replaced`: the name now stands for another file or folder. `target`: a link's target has appeared or
 * vanished. `definition`: the folders file says something else of it.
 */
export type Aspect = 'content' | 'type' | 'replaced' | 'encoding' | 'definition' | 'target' | 'diagnostics' | 'git';
