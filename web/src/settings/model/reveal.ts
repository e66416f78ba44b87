import { tick } from 'svelte';
import { isWithin } from './node.js';

/** Unfolds a setting, and takes the keyboard to it. If it is not on the page, the nearest thing that holds it will do. */
export async function reveal(key: string): Promise<void> {
  await tick();
  const [nearest] = [...document.querySelectorAll<HTMLElement>('[data-key]')]
    .filter(({ dataset }) => isWithin(key, dataset.key!))
    .sort((a, b) => b.dataset.key!.length - a.dataset.key!.length);
  if (!nearest) return;
  for (let fold = nearest.closest('details'); fold; fold = fold.parentElement!.closest('details')) fold.open = true;
  const controls = [...nearest.querySelectorAll<HTMLElement>(':is(input, select, textarea, button):enabled')].filter(
    (control) => control.checkVisibility(),
  );
  const isChosen = (control: HTMLElement) => !control.matches('[type=radio]:not(:checked)');
  controls.find(isChosen)?.focus({ preventScroll: true });
  nearest.scrollIntoView({ block: nearest.offsetHeight > innerHeight / 2 ? 'start' : 'center' });
}
