const KEY = "skillrig-playground-theme";
const root = document.documentElement;

/** Whether the page is dark, by the user's choice or else the system's. */
export function isDark(): boolean {
  return root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
}

/** Applies the theme that was chosen on an earlier visit. */
export function applySavedTheme(): void {
  try {
    const saved = localStorage.getItem(KEY);
    if (saved === "light" || saved === "dark") root.dataset.theme = saved;
  } catch {
    // If storage is not available, the system's theme is used.
  }
}

/** Switches between light and dark. */
export function toggleTheme(): void {
  const theme = isDark() ? "light" : "dark";
  root.dataset.theme = theme;
  try {
    localStorage.setItem(KEY, theme);
  } catch {
    // The choice then lasts until the page is closed.
  }
}
