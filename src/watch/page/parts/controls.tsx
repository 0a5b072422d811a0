/** Icons and small buttons. */
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { copy } from '../browser';

const PATHS = {
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M10.5 10.5l3 3',
  pause: 'M4 3h2.5v10h-2.5zM9.5 3h2.5v10h-2.5z',
  play: 'M4.5 3v10l8.5-5z',
  clear: 'M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9',
  download: 'M8 2.5v8M4.5 7l3.5 3.5l3.5-3.5M3 13.5h10',
  wrap: 'M2.5 3.5h11M2.5 7.5h8.5a2.25 2.25 0 0 1 0 4.5h-3M9.5 10.25l-1.75 1.75l1.75 1.75M2.5 12h2.5',
  sound: 'M2.5 6v4h2.5l3.5 3v-10l-3.5 3zM11 6a3 3 0 0 1 0 4M12.75 4a5.5 5.5 0 0 1 0 8',
  theme: 'M13.5 9.5a5.75 5.75 0 1 1-7-7a4.75 4.75 0 0 0 7 7',
  bell: 'M3 11.5h10l-1.25-2v-3a3.75 3.75 0 0 0-7.5 0v3zM6.75 13.75h2.5',
  rules: 'M2.5 3.5h11l-4.25 5v4.5l-2.5-1.25v-3.25z',
  close: 'M4 4l8 8M12 4l-8 8',
  down: 'M8 3v10M4 9l4 4l4-4',
  copy: 'M5.5 5.5h8v8h-8zM10.5 3v-.5h-8v8h.5',
  link: 'M6.75 9.25l2.5-2.5M7.25 4.5l1-1a3 3 0 0 1 4.25 4.25l-1 1M8.75 11.5l-1 1a3 3 0 0 1-4.25-4.25l1-1',
  context: 'M2.5 8h11M5.5 4.75l2.5-2.5l2.5 2.5M5.5 11.25l2.5 2.5l2.5-2.5',
  top: 'M2.5 3.5h11M2.5 8h7.5M2.5 12.5h4',
  back: 'M13 8h-10M7 4l-4 4l4 4',
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface ToolProps {
  icon: keyof typeof PATHS;
  label: string;
  isOn?: boolean;
  onClick(): void;
}

export function Tool({ icon, label, isOn, onClick }: ToolProps): VNode {
  return (
    <button type="button" class="tool" title={label} aria-label={label} aria-pressed={isOn} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

interface CopyProps {
  text: string;
  icon?: 'copy' | 'link';
  children: ComponentChildren;
}

export function CopyButton({ text, icon = 'copy', children }: CopyProps): VNode {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    const timer = outcome ? setTimeout(() => setOutcome(undefined), 2000) : undefined;
    return () => clearTimeout(timer);
  }, [outcome]);
  const onClick = (): Promise<void> =>
    copy(text).then(
      () => setOutcome('Copied'),
      () => setOutcome('Not copied'),
    );
  return (
    <button type="button" class="button" onClick={onClick}>
      <Icon name={icon} />
      {outcome ?? children}
    </button>
  );
}
