/** What the page asks of the browser: the clipboard, a download, a sound, and remembered choices. */
import { useState } from 'preact/hooks';

export async function copy(text: string): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Without TLS, only loopback has that.
  const write = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', write, { once: true });
  document.execCommand('copy');
}

export function save(text: Blob): void {
  const href = URL.createObjectURL(text);
  const name = `allor-watch-${new Date().toISOString().replace(/[-:]|\..*/g, '')}.log`;
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

let audio: AudioContext | undefined;

export function chime(): void {
  audio ??= new AudioContext();
  audio.resume();
  const { currentTime: now, destination } = audio;
  const tone = new OscillatorNode(audio, { frequency: 660 });
  const volume = new GainNode(audio);
  volume.gain.setValueAtTime(0.15, now).exponentialRampToValueAtTime(0.001, now + 0.3);
  tone.connect(volume).connect(destination);
  tone.start(now);
  tone.stop(now + 0.3);
}

/** A switch that this browser remembers, where it allows storage. */
export function useSwitch(name: string): [boolean, () => void] {
  const key = `allor-watch ${name}`;
  const stored = (act: () => unknown): unknown => {
    try {
      return act();
    } catch {
      return undefined;
    }
  };
  const [isOn, set] = useState(() => stored(() => localStorage.getItem(key)) === 'true');
  const flip = (): void => {
    stored(() => localStorage.setItem(key, String(!isOn)));
    set(!isOn);
  };
  return [isOn, flip];
}
