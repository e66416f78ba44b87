/**
 * An attachment for a live page. A browser drops the keyboard's place when the focused element is moved or removed, as
 * happens when alerts change order or end. This puts it back, or on the nearest thing around it that has a `tabindex`.
 */
export function keepFocus(root: HTMLElement): () => void {
  let trail: HTMLElement[] = [];
  const note = ({ target }: Event) => {
    trail = [];
    for (let at = target as HTMLElement | null; at && root.contains(at); at = at.parentElement)
      if (at === target || at.hasAttribute('tabindex')) trail.push(at);
  };
  // A click on plain text gives up the focus on purpose.
  const forget = () => (trail = []);
  const restore = () => {
    if (document.activeElement === document.body)
      trail.find((element) => element.isConnected && !element.matches(':disabled'))?.focus({ preventScroll: true });
  };
  const observer = new MutationObserver(restore);
  observer.observe(root, { childList: true, subtree: true });
  root.addEventListener('focusin', note);
  addEventListener('pointerdown', forget);
  return () => {
    observer.disconnect();
    root.removeEventListener('focusin', note);
    removeEventListener('pointerdown', forget);
  };
}
