const PATHS = {
  chevron: "M6 4l4 4-4 4",
  down: "M4 6l4 4 4-4",
  folder: "M2 4.5a1 1 0 011-1h3l1.5 1.75H13a1 1 0 011 1V12a1 1 0 01-1 1H3a1 1 0 01-1-1z",
  file: "M4.5 2H9l3.5 3.5V13a1 1 0 01-1 1h-7a1 1 0 01-1-1V3a1 1 0 011-1zM9 2v3.5h3.5",
  skill: "M8 2l1.6 4.4L14 8l-4.4 1.6L8 14 6.4 9.6 2 8l4.4-1.6z",
  code: "M5.5 4.5L2 8l3.5 3.5M10.5 4.5L14 8l-3.5 3.5",
  box: "M8 2l5.5 2.75v6.5L8 14l-5.5-2.75v-6.5zM2.5 4.75L8 7.5l5.5-2.75M8 7.5V14",
  plus: "M8 3v10M3 8h10",
  pencil: "M10.5 3L13 5.5 6 12.5l-3.25.75L3.5 10zM9 4.5L11.5 7",
  trash: "M3 4.5h10M6.25 4.5V2.75h3.5V4.5M4.25 4.5l.5 8.75h6.5l.5-8.75",
  upload: "M8 10V2.5M5 5.5l3-3 3 3M2.5 10.5v3h11v-3",
  download: "M8 2.5V10M5 7l3 3 3-3M2.5 10.5v3h11v-3",
  link: "M6.5 9.5l3-3M7.25 4.25l.9-.9a3.18 3.18 0 014.5 4.5l-.9.9M8.75 11.75l-.9.9a3.18 3.18 0 01-4.5-4.5l.9-.9",
  paste: "M5.5 3.5h-2V14h9V3.5h-2M5.5 2h5v3h-5z",
  undo: "M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 010 7H7",
  play: "M4.75 3l8 5-8 5z",
  stop: "M4 4h8v8H4z",
  check: "M3 8.5l3.25 3.25L13 5",
  cross: "M4 4l8 8M12 4l-8 8",
  deny: "M14 8A6 6 0 112 8a6 6 0 0112 0zM3.8 3.8l8.4 8.4",
  ask: "M14 8A6 6 0 112 8a6 6 0 0112 0zM6.25 6.5a1.75 1.75 0 112.6 1.5c-.5.3-.85.6-.85 1.1M8 11.25v.01",
  error: "M14 8A6 6 0 112 8a6 6 0 0112 0zM6 6l4 4M10 6l-4 4",
  warning: "M8 2.25L14.25 13H1.75zM8 6.5v3M8 11.25v.01",
  info: "M14 8A6 6 0 112 8a6 6 0 0112 0zM8 7.5V11M8 5.25v.01",
  clock: "M14 8A6 6 0 112 8a6 6 0 0112 0zM8 4.75V8l2 1.5",
  flask: "M6 2h4M6.5 2v4.25L3 12.5a1 1 0 00.9 1.5h8.2a1 1 0 00.9-1.5L9.5 6.25V2M4.75 10h6.5",
  sun: "M10.75 8a2.75 2.75 0 11-5.5 0 2.75 2.75 0 015.5 0zM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7",
  moon: "M13.5 9.5a5.75 5.75 0 11-7-7 4.75 4.75 0 007 7z",
  waterfall: "M2.5 4h5M5.5 8h5M9.5 12h4",
  lock: "M3.5 7.25h9v6.25h-9zM5.5 7.25V5a2.5 2.5 0 015 0v2.25",
};

/** The name of an icon. */
export type IconName = keyof typeof PATHS;

/** An icon. It is decorative, so its parent must have a text or a label. */
export function Icon({ name }: { name: IconName }) {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
