const words = new Intl.RelativeTimeFormat("en");
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/**
 * Spells times as their age, or as a local date once they are older than a day.
 * @param {ParentNode} root
 */
export function showTimes(root) {
  for (const time of root.querySelectorAll("time")) {
    const at = new Date(time.dateTime);
    const minutes = Math.floor((Date.now() - at.getTime()) / 60_000);
    time.title = dates.format(at);
    if (minutes < 1) time.textContent = "just now";
    else if (minutes < 60) time.textContent = words.format(-minutes, "minute");
    else if (minutes < 24 * 60) time.textContent = words.format(-Math.floor(minutes / 60), "hour");
    else time.textContent = time.title;
  }
}
