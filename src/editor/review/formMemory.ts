import type * as vscode from 'vscode';
import { forms, type Form } from '../../core/preview/messages';
import { logError } from '../platform/log';

const key = 'refold.previewForm';

/** The form that the user chose last, in which the next preview starts. */
export class FormMemory {
  constructor(private readonly state: vscode.Memento) {}

  get form(): Form {
    return forms.find((form) => form === this.state.get(key)) ?? 'unified';
  }

  set form(form: Form) {
    this.state.update(key, form).then(undefined, logError);
  }
}
