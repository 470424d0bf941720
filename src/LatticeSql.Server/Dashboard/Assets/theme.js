// A plain script in the head, so that the page is never painted in the wrong colours first.
document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "";
