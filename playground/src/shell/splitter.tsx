import { useLayoutEffect, useRef, useState } from "preact/hooks";

const [LEAST, MOST, STEP] = [25, 70, 3];

/** The draggable divider between the editor and the results. Its value is the results' share of the width, in percent. */
export function Splitter() {
  const [share, setShare] = useState(44);
  const edge = useRef<HTMLHRElement>(null);
  const resize = (to: number) => setShare(Math.min(MOST, Math.max(LEAST, to)));
  useLayoutEffect(() => edge.current?.parentElement?.style.setProperty("--results", `${share}%`), [share]);
  return (
    <hr
      ref={edge}
      class="splitter"
      tabIndex={0}
      aria-label="Width of the results"
      aria-orientation="vertical"
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      aria-valuenow={Math.round(share)}
      onKeyDown={({ key }) => resize(share + ({ ArrowLeft: STEP, ArrowRight: -STEP }[key] ?? 0))}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX }) => {
        if (currentTarget.hasPointerCapture(pointerId)) resize(100 - (clientX / innerWidth) * 100);
      }}
    />
  );
}
