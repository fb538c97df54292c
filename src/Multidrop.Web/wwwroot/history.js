// The section "History".

/**
 * Called with each new state while the plant has a history, so about once a second, and never while the page is paused.
 * @type {(root: HTMLElement, view: View, state: State) => void}
 */
export const showHistory = () => {};
