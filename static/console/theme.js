// The choice is a cookie, so that the server sends the next page already in that theme.
const YEAR = 365 * 24 * 3600;
const { dataset } = document.documentElement;
const button = document.getElementById("theme");

button.hidden = false;
button.addEventListener("click", () => {
  dataset.theme = dataset.theme === "light" ? "dark" : "light";
  document.cookie = `theme=${dataset.theme}; path=/; max-age=${YEAR}; samesite=lax`;
});
