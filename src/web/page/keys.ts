// The arrow keys move among files and folders as they lie on the screen.

const NAMES = '#desk li h3 > :is(a, button)';

/** The nearest in the next row, up (-1) or down (1). */
function inNextRow(from: HTMLElement, all: readonly HTMLElement[], direction: number): HTMLElement | undefined {
  const placeOf = (name: HTMLElement): DOMRect => (name.closest('li') as HTMLElement).getBoundingClientRect();
  const start = placeOf(from);
  const beyond = all.flatMap((name) => {
    const { top, left } = placeOf(name);
    const ahead = Math.round((top - start.top) * direction);
    return ahead > 0 ? { name, ahead, aside: Math.abs(left - start.left) } : [];
  });
  return beyond.sort((one, other) => one.ahead - other.ahead || one.aside - other.aside)[0]?.name;
}

export function moveAmongFiles(event: KeyboardEvent): void {
  const from = event.target;
  if (!(from instanceof HTMLElement) || !from.matches(NAMES) || event.altKey || event.ctrlKey || event.metaKey) return;
  const all = [...document.querySelectorAll<HTMLElement>(NAMES)];
  const moves: Record<string, () => HTMLElement | undefined> = {
    ArrowLeft: () => all[all.indexOf(from) - 1],
    ArrowRight: () => all[all.indexOf(from) + 1],
    ArrowUp: () => inNextRow(from, all, -1),
    ArrowDown: () => inNextRow(from, all, 1),
  };
  const next = moves[event.key]?.();
  if (!next) return;
  event.preventDefault();
  next.focus();
}
