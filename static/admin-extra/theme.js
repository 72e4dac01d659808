// The admin and the consoles share one choice of theme: the consoles' cookie.
{
  const YEAR = 365 * 24 * 3600;
  const root = document.documentElement;
  let theme = /(^|; )theme=light/.test(document.cookie) ? "light" : "dark";

  // Unfold reads this when it starts, and then shows the theme as a class.
  localStorage.setItem("adminTheme", JSON.stringify(theme));
  new MutationObserver(() => {
    const shown = root.classList.contains("dark") ? "dark" : "light";
    if (shown === theme) return;
    theme = shown;
    document.cookie = `theme=${theme}; path=/; max-age=${YEAR}; samesite=lax`;
  }).observe(root, { attributeFilter: ["class"] });
}

// The content policy forbids the style sheet that htmx would write into the page.
htmx.config.includeIndicatorStyles = false;
