// Sphinx quotes search results from the raw page, which would include the theme's menus and each formula three times.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const htmlToText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(".bd-header-article, .onlyprint, .katex-mathml, summary").forEach((part) => part.remove());
    return htmlToText(page.documentElement.outerHTML, anchor);
  };
});
