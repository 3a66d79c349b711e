import type { ComponentChildren, JSX, TargetedSubmitEvent } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { usePage } from './page.js';

interface Props {
  title: string;
  /** Absent where there is nothing to agree to. */
  confirm?: string;
  /** In place of "Cancel". */
  dismiss?: string;
  /** Further buttons. */
  actions?: ComponentChildren;
  children: ComponentChildren;
  /** Without a form, it was cancelled. */
  onClose: (form?: FormData) => void;
}

/** Cancel comes first and takes the focus where there is no field, so that a stray Enter agrees to nothing. */
export function Dialog({ title, confirm, dismiss, actions, children, onClose }: Props): JSX.Element {
  const { t } = usePage();
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (form?: FormData): void => {
    dialog.current?.close();
    onClose(form);
  };
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    close(new FormData(event.currentTarget));
  };
  return (
    <dialog ref={dialog} aria-labelledby={heading} onCancel={() => close()}>
      <form onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        {children}
        <div class="buttons end">
          <button type="button" autofocus onClick={() => close()}>
            {dismiss ?? t('cancel')}
          </button>
          {actions}
          {confirm !== undefined && <button class="primary">{confirm}</button>}
        </div>
      </form>
    </dialog>
  );
}

export function textOf(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === 'string' ? value : '';
}
