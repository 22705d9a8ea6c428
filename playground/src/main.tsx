import { render } from "preact";
import { App } from "./shell/app.js";
import { applySavedTheme } from "./shell/theme.js";
import { start } from "./work/start.js";

applySavedTheme();
render(<App store={await start()} />, document.getElementById("app") as HTMLElement);
