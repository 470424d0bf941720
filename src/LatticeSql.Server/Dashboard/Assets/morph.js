// Turns the page into a newer one in place, so that focus, scrolling and what is being typed all stay.

/**
 * @param {Element} element
 * @param {Element | DocumentFragment} newer
 */
export function morphChildren(element, newer) {
  const wantedIds = new Set([...newer.children].map((child) => child.id));
  /** @type {Map<string, Element>} */
  const byId = new Map();
  for (const child of [...element.children].filter((child) => child.id)) {
    if (wantedIds.has(child.id)) {
      byId.set(child.id, child);
    } else if (!isUnsaved(child)) {
      child.remove();
    }
  }

  let next = element.firstChild;
  for (const wanted of [...newer.childNodes]) {
    const old = idOf(wanted) ? byId.get(idOf(wanted)) : next && !idOf(next) ? next : undefined;
    if (old?.nodeName !== wanted.nodeName) {
      element.insertBefore(wanted, next);
      continue;
    }

    if (old === next) {
      next = next.nextSibling;
    } else {
      element.insertBefore(old, next);
    }
    morph(old, wanted);
  }

  while (next) {
    const surplus = next;
    next = next.nextSibling;
    if (!isUnsaved(surplus)) surplus.remove();
  }
}

/**
 * A form stays when somebody else deletes its row, so that what was typed can be copied.
 * @param {Node} node
 */
function isUnsaved(node) {
  return node instanceof Element && node.matches("#row:has([data-dirty])");
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? (node.getAttribute("id") ?? "") : "";
}

/**
 * @param {Node} node
 * @param {Node} newer
 */
function morph(node, newer) {
  if (!(node instanceof Element && newer instanceof Element)) {
    if (node.nodeValue !== newer.nodeValue) node.nodeValue = newer.nodeValue;
    return;
  }

  if (node.matches("[data-keep], [data-dirty]")) return;

  // Whether a file is folded away is the reader's choice.
  for (const name of new Set([...node.getAttributeNames(), ...newer.getAttributeNames()])) {
    const value = newer.getAttribute(name);
    if (name === "open" || value === node.getAttribute(name)) continue;
    if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }

  morphChildren(node, newer);
  showDefault(node);
}

/**
 * Once a control has been touched, it no longer follows its attributes by itself.
 * @param {Element} control
 */
function showDefault(control) {
  if (control instanceof HTMLInputElement && control.type === "checkbox") {
    control.checked = control.defaultChecked;
  } else if (control instanceof HTMLInputElement || control instanceof HTMLTextAreaElement) {
    if (control.value !== control.defaultValue) control.value = control.defaultValue;
  } else if (control instanceof HTMLSelectElement && control !== document.activeElement) {
    control.selectedIndex = Math.max(0, [...control.options].findIndex((option) => option.defaultSelected));
  }
}
